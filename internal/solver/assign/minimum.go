package assign

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/solver/blossom"
	"example.com/augmatch/internal/solver/bmatching"
	"example.com/augmatch/internal/solver/dual"
)

// This file meets minimums with kernels that know only capacities.
//
// A vertex with a minimum l and a capacity b gets a reward for each seat that it fills, and b − l
// edges to stand-ins that bring it the reward alone. If the reward is large enough, every such
// vertex ends up full, and so has at least l real pairs. Its price less the reward is then its dual,
// which is negative where the minimum binds, and is worth l times that instead of b times.

var errRewardOverflows = errors.New("the weights are too large for minimums, since their sums would overflow")

// FallsShort reports whether some pairs miss a minimum.
func (p Problem) FallsShort(pairs []graph.Edge) bool {
	if p.Minimum == nil {
		return false
	}
	missing := slices.Clone(p.Minimum)
	for _, e := range pairs {
		missing[e.U]--
		missing[e.V]--
	}
	return slices.ContainsFunc(missing, func(count int32) bool { return count > 0 })
}

// addMinimums corrects a bound that has counted every price by its vertex's capacity.
func (p Problem) addMinimums(bound *exactsum.Sum, layers []dual.Layer) {
	for _, layer := range layers {
		for v, minimum := range p.Minimum {
			if y := layer.Price[v]; y < 0 {
				bound.AddTimes(y, int(minimum-p.Capacity[v]))
			}
		}
	}
}

// solveWithMinimums returns the optimum, or else a solution that falls short. Its Size then covers
// every edge but its pairs, and shows that these edges cannot meet the minimums. So a scan looks
// for the edges that would help as it does for those that would add a pair.
func (p Problem) solveWithMinimums(ctx context.Context, edges []graph.Edge, earlier Solution) (Solution, error) {
	if p.FallsShort(earlier.Pairs) {
		witness, isShort, err := p.findShortage(ctx, edges)
		if err != nil || isShort {
			witness.Dual.Layers = p.Start(edges, true).Dual.Layers
			return witness, err
		}
	}

	var size dual.Certificate
	pairs := 0
	if p.Largest {
		// An augmenting path takes no pair from any vertex, so minimums cost no pairs.
		var err error
		if size, err = p.sizeDual(ctx, edges); err != nil {
			return Solution{}, err
		}
		pairs = p.worth(size) + len(uncovered(size, edges))
	}

	lightest, heaviest := p.span(edges)
	_, exponent := math.Frexp(heaviest - lightest)
	for reward := math.Ldexp(1, exponent+1); max(reward, -lightest, heaviest) < math.MaxFloat64/64; reward *= 32 {
		bonus := 0.0
		if p.Largest {
			bonus = reward - lightest
		}
		found, err := p.rewarding(ctx, edges, bonus, reward)
		if err != nil {
			return Solution{}, err
		}
		found.size = size
		if s := found.solution(edges); len(s.Pairs) >= pairs && !p.FallsShort(s.Pairs) {
			return p.refine(ctx, edges, s)
		}
	}
	return Solution{}, errRewardOverflows
}

// span returns the range of the weights. Unless the pairs are counted first, having none weighs 0.
func (p Problem) span(edges []graph.Edge) (lightest, heaviest float64) {
	if p.Largest && len(edges) > 0 {
		lightest, heaviest = edges[0].W, edges[0].W
	}
	for _, e := range edges {
		lightest, heaviest = min(lightest, e.W), max(heaviest, e.W)
	}
	return lightest, heaviest
}

// worth returns that of a dual for weights of 1.
func (p Problem) worth(size dual.Certificate) int {
	var worth exactsum.Sum
	size.AddBound(&worth, p.Capacity)
	return int(worth.Value())
}

func uncovered(size dual.Certificate, edges []graph.Edge) (found []graph.Edge) {
	cover := dual.NewCover(size)
	for _, e := range edges {
		if cover.Excess(graph.Edge{U: e.U, V: e.V, W: 1}) > 0 {
			found = append(found, e)
		}
	}
	return found
}

// rewarding solves for weight, with a bonus for each pair and a reward for each that a minimum needs.
func (p Problem) rewarding(ctx context.Context, edges []graph.Edge, bonus, reward float64) (round, error) {
	if p.Minimum == nil {
		return p.heaviest(ctx, edges)
	}
	n := len(p.Capacity)
	rewards := make([]float64, n)
	for v, minimum := range p.Minimum {
		if minimum > 0 {
			rewards[v] = reward
		}
	}

	raised := make([]graph.Edge, 0, len(edges))
	origin := make([]int32, 0, len(edges))
	for i, e := range edges {
		if e.W = e.W + bonus + rewards[e.U] + rewards[e.V]; e.W > 0 {
			raised = append(raised, e)
			origin = append(origin, int32(i))
		}
	}

	free := p
	free.Minimum = nil
	if p.isTwoSided() {
		free.Capacity, raised = p.withStandIns(raised, reward)
	}
	found, err := free.heaviest(ctx, raised)
	if err != nil {
		return round{}, err
	}

	held := make([]bool, len(edges))
	for i, at := range origin {
		held[at] = found.held[i]
	}
	found.layer.Bonus = bonus
	found.layer.Price = found.layer.Price[:n]
	for v, reward := range rewards {
		found.layer.Price[v] -= reward
	}
	return round{held: held, layer: found.layer}, nil
}

// withStandIns adds the edges for the seats beyond the minimums. A side's vertices share their stand-ins,
// which never fill up, and have ids after all others.
func (p Problem) withStandIns(edges []graph.Edge, reward float64) (capacity []int32, all []graph.Edge) {
	degree := make([]int32, len(p.Capacity))
	for _, e := range edges {
		degree[e.U]++
		degree[e.V]++
	}

	capacity = slices.Clone(p.Capacity)
	var standIns [2][]int32
	for v, minimum := range p.Minimum {
		if minimum == 0 {
			continue
		}
		capacity[v] = min(capacity[v], max(minimum, degree[v]+1)) // one more keeps its price from rising above 0
		side := p.sideOf(v)
		for seat := range int(capacity[v] - minimum) {
			if seat == len(standIns[side]) {
				standIns[side] = append(standIns[side], int32(len(capacity)))
				capacity = append(capacity, math.MaxInt32)
			}
			e := graph.Edge{U: int32(v), V: standIns[side][seat], W: reward}
			if side == 1 {
				e.U, e.V = e.V, e.U
			}
			edges = append(edges, e)
		}
	}
	return capacity, edges
}

// findShortage looks for vertices that compete for too few partners. If each side's minimums can
// be met alone, both can be at once (Mendelsohn and Dulmage, 1958).
func (p Problem) findShortage(ctx context.Context, edges []graph.Edge) (witness Solution, isShort bool, err error) {
	if !p.isTwoSided() {
		return p.findUnmatchable(ctx, edges)
	}
	for side := range 2 {
		witness, err = p.coverNeeds(ctx, edges, side)
		if err != nil || p.shortageOn(side, witness).isReal() {
			return witness, err == nil, err
		}
	}
	return Solution{}, false, nil
}

// coverNeeds finds a least cover with a side's minimums in the place of its capacities.
func (p Problem) coverNeeds(ctx context.Context, edges []graph.Edge, side int) (Solution, error) {
	g := bmatching.Graph{Capacity: slices.Clone(p.Capacity)}
	for v, minimum := range p.Minimum {
		if p.sideOf(v) == side {
			g.Capacity[v] = minimum
		}
	}
	for _, e := range edges {
		if side == 1 {
			e.U, e.V = e.V, e.U // the cover then leaves out the fewest of that side
		}
		if g.Capacity[e.U] > 0 {
			g.Edges = append(g.Edges, e)
		}
	}

	price, err := bmatching.Cover(ctx, g)
	if err != nil {
		return Solution{}, err
	}
	for v, seats := range g.Capacity {
		if seats == 0 {
			price[v] = 1
		}
	}
	size := dual.Certificate{Price: price}
	return Solution{Pairs: uncovered(size, edges), Dual: dual.Stack{Size: size}}, nil
}

// findUnmatchable is findShortage without sides. An edge weighs as much as it meets minimums.
func (p Problem) findUnmatchable(ctx context.Context, edges []graph.Edge) (witness Solution, isShort bool, err error) {
	var useful []graph.Edge
	for _, e := range edges {
		if e.W = float64(p.Minimum[e.U] + p.Minimum[e.V]); e.W > 0 {
			useful = append(useful, e)
		}
	}
	m, size, err := blossom.Solve(ctx, len(p.Capacity), useful, blossom.Start{})
	if err != nil {
		return Solution{}, false, err
	}

	for v, minimum := range p.Minimum {
		size.Price[v] += 0.5 - float64(minimum) // so that it covers weights of 1
	}
	return Solution{Dual: dual.Stack{Size: size}}, p.FallsShort(slices.Collect(m.Edges())), nil
}

// Shortage is why minimums cannot be met: some vertices need more pairs than they can get.
type Shortage struct {
	Needy    []int32
	Partners []int32 // all that they have; only with two sides, as are the counts
	Need     int
	Supply   int
}

func (s Shortage) isReal() bool { return s.Need > s.Supply }

// Shortage reads a solution that falls short.
func (p Problem) Shortage(witness Solution) (s Shortage) {
	if p.isTwoSided() {
		if s = p.shortageOn(0, witness); s.isReal() {
			return s
		}
		return p.shortageOn(1, witness)
	}
	for v, y := range witness.Dual.Size.Price {
		if p.Minimum[v] > 0 && y < 0.5 {
			s.Needy = append(s.Needy, int32(v))
		}
	}
	return s
}

// shortageOn returns a side's vertices outside the cover. Each of their edges is a pair, or leads into it.
func (p Problem) shortageOn(side int, witness Solution) (s Shortage) {
	for v, y := range witness.Dual.Size.Price {
		switch isOwn := p.sideOf(v) == side; {
		case isOwn && y == 0 && p.Minimum[v] > 0:
			s.Needy = append(s.Needy, int32(v))
			s.Need += int(p.Minimum[v])
		case !isOwn && y > 0 && p.Capacity[v] > 0:
			s.Partners = append(s.Partners, int32(v))
			s.Supply += int(p.Capacity[v])
		}
	}
	for _, e := range witness.Pairs {
		s.Partners = append(s.Partners, [2]int32{e.V, e.U}[side])
		s.Supply++
	}
	slices.Sort(s.Partners)
	s.Partners = slices.Compact(s.Partners)
	return s
}
