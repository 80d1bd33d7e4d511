package assign

import (
	"cmp"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/solver/bmatching"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/scan"
)

// This file says which edges the core holds.

// How many edges a vertex offers at least. Few vertices can afford more, which saves scans.
const (
	fewestOffers = 5
	mostOffers   = 14
	mostInexact  = 9 // within an ε, scans are few anyway
	allOffers    = 1 << 18
)

// scanKind is what a scan knows.
type scanKind int

const (
	blindScan  scanKind = iota // no prices, so that more offers from the second side would only cost time
	pricedScan                 // prices that it does not check
	rescan
)

// quotas returns how many edges each vertex offers by excess, and how many at random.
//
// Beyond a few, they follow the pairs that the vertex can expect. A side with more seats than the
// other could ever fill counts only its share of them, so the core follows the pairs.
//
// A rescan takes more at random: the edges that a wrong dual covers worst crowd at a few vertices,
// while a sample of all that it leaves uncovered shows the whole shape of the error.
func (p Problem) quotas(kind scanKind) scan.Quotas {
	n := len(p.Capacity)
	few := min(mostOffers, max(fewestOffers, allOffers/max(1, n)))
	if p.Epsilon > 0 {
		few = min(few, mostInexact)
	}
	fewBest, fewRandom := few, few/2
	if kind == rescan {
		fewBest, fewRandom = (few+1)/2, (2*few+2)/3
	}

	sides := [2][]int32{p.Capacity[:p.Lefts], p.Capacity[p.Lefts:]}
	partners, seats := p.seats()
	silent := p.silentSide()
	if silent >= 0 {
		fewBest += int(min(seats[1-silent], allOffers/float64(len(sides[1-silent])))) // with as many offers as seats, no rival can take them all
	}

	best, random := make([]int32, 0, n), make([]int32, 0, n)
	for side, capacities := range sides {
		if kind == blindScan && side == 1 && p.isTwoSided() && silent < 0 {
			fewBest = fewestOffers
		}
		filled := min(1, seats[1-side]/max(1, seats[side]))
		for _, capacity := range capacities {
			expected := int(filled * float64(min(int(capacity), partners[side])-1))
			limit := partners[side]
			if capacity == 0 || side == silent {
				expected, limit = 0, 0
			}
			best = append(best, int32(min(limit, fewBest+expected+expected/2)))
			random = append(random, int32(min(limit, fewRandom+expected/4)))
		}
	}
	return scan.Quotas{Best: best, Random: random}
}

// seats returns, for each side, how many partners a vertex has, and how many pairs the side could be in.
func (p Problem) seats() (partners [2]int, seats [2]float64) {
	partners = [2]int{p.members(1), cmp.Or(p.Lefts, len(p.Capacity))}
	for side, capacities := range [2][]int32{p.Capacity[:p.Lefts], p.Capacity[p.Lefts:]} {
		sum := 0
		for _, capacity := range capacities {
			sum += min(int(capacity), partners[side])
		}
		seats[side] = float64(sum)
	}
	return partners, seats
}

// silentSide returns the side that makes no offers, or -1. Nearly all its vertices stay unmatched,
// and in a computed source each of them would have to search.
func (p Problem) silentSide() int {
	const lopsided = 32
	if !p.Computed || !p.isTwoSided() {
		return -1
	}
	_, seats := p.seats()
	for side := range seats {
		if seats[side] > lopsided*seats[1-side] && float64(p.members(side)) > lopsided*seats[1-side] {
			return side
		}
	}
	return -1
}

// Budget is the most edges that a core keeps between scans. A graph within it is its own core.
func (p Problem) Budget() int {
	return 3*scan.Sum(p.quotas(pricedScan).Best) + p.forSharedSeats() + 1<<14
}

// forSharedSeats is the part of the budget for large capacities on both sides. A core would then
// hold so much of a graph of this size that one solve of it all is the faster.
func (p Problem) forSharedSeats() int {
	const edgesPerSeat, most = 256, 1 << 22
	if !p.isTwoSided() || p.Computed {
		return 0
	}
	_, seats := p.seats()
	further := min(seats[0], seats[1]) - bmatching.ManySeats*float64(max(p.members(0), p.members(1)))
	return int(min(most, edgesPerSeat*max(0, further)))
}

// MostBudget bounds the Budget of listed edges among n vertices that have one seat each.
func MostBudget(n int) int {
	best := min(mostOffers*n, max(fewestOffers*n, allOffers))
	return 3*best + 1<<14
}

// Revise returns the next core. It reports false if the scan found nothing that the core lacks.
//
// To prune is to keep only the best of the old core, if that is over the budget. A core that is
// never pruned only grows, so the scans must end.
func (p Problem) Revise(edges []graph.Edge, s Solution, offers []graph.Edge, prune bool, seed uint64) ([]graph.Edge, bool) {
	wanted := p.wanted(s, offers)
	inCore := newPairSet(len(p.Capacity), edges)
	if !slices.ContainsFunc(wanted, func(e graph.Edge) bool { return !inCore.has(e) }) {
		return edges, false
	}

	switch {
	case len(edges) <= p.Budget():
	case prune:
		d := p.NewDual(Solution{Pairs: s.Pairs, Dual: s.Dual, Reach: math.Inf(1)}, seed)
		d.quotas = p.quotas(pricedScan)
		edges = scan.Edges(d, edges).Offers
	default:
		offers = wanted
	}
	return core.Union(len(p.Capacity), edges, offers, s.Pairs), true
}

// wanted returns the offers that one of the dual's bounds does not cover.
func (p Problem) wanted(s Solution, offers []graph.Edge) []graph.Edge {
	cover, size := dual.NewStackCover(s.Dual.Layers), dual.NewCover(s.Dual.Size)
	var scratch exactsum.Sum
	return slices.DeleteFunc(slices.Clone(offers), func(e graph.Edge) bool {
		return cover.Excess(e, &scratch) <= 0 && (len(s.Dual.Size.Price) == 0 || size.Excess(graph.Edge{U: e.U, V: e.V, W: 1}) <= 0)
	})
}

// reach returns the slack that half of the core's edges stay within.
func reach(s Solution, edges []graph.Edge) float64 {
	const samples = 500
	cover := dual.NewStackCover(s.Dual.Layers)
	var scratch exactsum.Sum
	slacks := []float64{0}
	for i := 0; i < len(edges); i += len(edges)/samples + 1 {
		if slack := -cover.Excess(edges[i], &scratch); slack > 0 {
			slacks = append(slacks, slack)
		}
	}
	slices.Sort(slacks)
	return slacks[len(slacks)/2]
}
