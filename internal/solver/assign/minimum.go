package assign

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/solver/dual"
)

// This file meets minimums with kernels that know only capacities.
//
// A vertex with a minimum l and a capacity b gets a reward for each seat that it fills, and b − l
// stand-ins that bring it the reward alone. If the reward is large enough, every such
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
	mayBeShort := p.FallsShort(earlier.Pairs)
	if mayBeShort {
		earlier = Solution{}
	}

	lightest, heaviest := p.span(edges)
	_, exponent := math.Frexp(heaviest - lightest)
	for reward := math.Ldexp(1, exponent+1); max(reward, -lightest, heaviest) < math.MaxFloat64/64; reward *= 32 {
		found, err := p.rewarding(ctx, edges, reward, earlier)
		if err != nil {
			return Solution{}, err
		}
		s := found.solution(edges)
		if !p.FallsShort(s.Pairs) {
			return p.refine(ctx, edges, s)
		}

		if mayBeShort {
			witness, isShort, err := p.findShortage(ctx, edges)
			if err != nil || isShort {
				witness.Dual.Layers = s.Dual.Layers
				return witness, err
			}
			mayBeShort = false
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

// rewarding runs the kernel with a reward for each seat of a vertex that has a minimum. An
// augmenting path takes no pair from any vertex, so minimums never cost a pair.
func (p Problem) rewarding(ctx context.Context, edges []graph.Edge, reward float64, earlier Solution) (found round, err error) {
	n := len(p.Capacity)
	rewards := make([]float64, n)
	for v, minimum := range p.Minimum {
		if minimum > 0 {
			rewards[v] = reward
		}
	}

	raised := make([]graph.Edge, 0, len(edges)+len(edges)/4)
	origin := make([]int32, 0, len(edges))
	for i, e := range edges {
		if e.W = e.W + rewards[e.U] + rewards[e.V]; e.W > 0 || p.Largest {
			raised = append(raised, e)
			origin = append(origin, int32(i))
		}
	}
	if p.isTwoSided() {
		p.Capacity, raised = p.withStandIns(raised, reward)
	}

	if p.Largest {
		found, err = p.largest(ctx, raised, withRewards(earlier, rewards))
	} else {
		found, err = p.heaviest(ctx, raised)
	}
	if err != nil {
		return round{}, err
	}

	held := make([]bool, len(edges))
	for i, at := range origin {
		held[at] = found.held[i]
	}
	found.held = held
	found.layer.Price = found.layer.Price[:n]
	floats.Sub(found.layer.Price, rewards)
	found.size.Price = found.size.Price[:min(n, len(found.size.Price))]
	return found, nil
}

// withRewards adds them to the prices that the auction starts from, which spares it the climb.
func withRewards(start Solution, rewards []float64) Solution {
	if len(start.Dual.Size.Price) == 0 {
		start.Dual.Size.Price = make([]float64, len(rewards))
	}
	start.Dual.Layers = slices.Insert(slices.Clone(start.Dual.Layers), min(1, len(start.Dual.Layers)), dual.Layer{Certificate: dual.Certificate{Price: rewards}})
	return start
}

// heaviestRewarding is heaviest for a problem that may have minimums.
func (p Problem) heaviestRewarding(ctx context.Context, edges []graph.Edge, reward float64) (round, error) {
	if p.Minimum == nil {
		return p.heaviest(ctx, edges)
	}
	p.Largest = false
	return p.rewarding(ctx, edges, reward, Solution{})
}

// withStandIns adds one for each seat beyond a minimum, with an id after all others. Where pairs are
// counted, each may also go to a spare vertex that never fills up, so that it adds a pair either way.
func (p Problem) withStandIns(edges []graph.Edge, reward float64) (capacity []int32, all []graph.Edge) {
	degree := make([]int32, len(p.Capacity))
	for _, e := range edges {
		degree[e.U]++
		degree[e.V]++
	}
	join := func(side int, own, standIn int32, weight float64) {
		ends := [2]int32{own, standIn}
		edges = append(edges, graph.Edge{U: ends[side], V: ends[1-side], W: weight})
	}

	base, _ := p.span(edges) // any would do, and this one keeps the span narrow
	if !p.Largest {
		base = 0
	}
	firstSpare := int32(len(p.Capacity))
	capacity = slices.Concat(p.Capacity, []int32{math.MaxInt32, math.MaxInt32})
	for v, minimum := range p.Minimum {
		if minimum == 0 {
			continue
		}
		capacity[v] = min(capacity[v], max(minimum, degree[v]+1)) // one more keeps its price from rising above 0
		side := p.sideOf(v)
		for range capacity[v] - minimum {
			standIn := int32(len(capacity))
			capacity = append(capacity, 1)
			join(side, int32(v), standIn, base+reward)
			if p.Largest {
				join(side, firstSpare+int32(side), standIn, base)
			}
		}
	}
	return capacity, edges
}
