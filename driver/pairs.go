package driver

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/rules"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/store/names"
)

// This file takes the pairs that the rules name out of a solve, and puts them back in its result.
//
// A forbidden pair is no edge. A fixed one is no edge either, and has taken its seats. One that is
// to be kept has a bonus on its weight: the cost of a change, or else so little that it only breaks ties.

// ruledPairs is what became of those pairs. The maps go by mix.Pack.
type ruledPairs struct {
	fixed   []graph.Edge
	removed map[uint64]bool
	toKeep  map[uint64]float64 // their own weights

	offset   float64 // from the gain that the stages see to the whole result's
	tieBonus float64
	isWhole  bool // so is every weight, and all tie bonuses together are less than 1
}

// ruledEdge is a pair whose ends are both in the graph. Its weight is NaN until it is found to be an edge.
type ruledEdge struct {
	graph.Edge
	rule *rules.Pair
}

// distinctEdges returns each of the pairs once, leaving out those that have no two vertices.
func distinctEdges(pairs []rules.Pair) (distinct []ruledEdge) {
	seen := make(map[uint64]bool, len(pairs))
	for i := range pairs {
		ids := pairs[i].IDs()
		u, v := ids[0], ids[1]
		if u != names.Unknown && v != names.Unknown && !seen[mix.Pack(u, v)] {
			seen[mix.Pack(u, v)] = true
			distinct = append(distinct, ruledEdge{graph.Edge{U: min(u, v), V: max(u, v), W: math.NaN()}, &pairs[i]})
		}
	}
	return distinct
}

func (e ruledEdge) key() uint64 { return mix.Pack(e.U, e.V) }

// rulePairs fills in the layer's pairs and closed vertices.
func (s *solve) rulePairs(ctx context.Context, job *engine.Job, named *rules.Named, layer *edges.Rules) error {
	forbidden, fixed, toKeep := distinctEdges(named.Forbid), distinctEdges(named.Fixed), distinctEdges(named.Keep)
	var wanted []graph.Edge
	for _, e := range slices.Concat(forbidden, fixed, toKeep) {
		wanted = append(wanted, e.Edge)
	}
	found, err := job.Graph.Survey(ctx, job.Store, job.Problem, layer.Order, wanted)
	if err != nil {
		return err
	}
	s.result.Summary.Passes += found.Passes

	p := &s.pairs
	p.removed = map[uint64]bool{}
	remove := func(e ruledEdge) {
		p.removed[e.key()] = true
		layer.Changed = append(layer.Changed, graph.Edge{U: e.U, V: e.V, W: edges.Removed})
	}
	for _, e := range forbidden {
		if w, isEdge := found.Weights[e.key()]; isEdge {
			remove(e)
			s.countForbidden(w, layer.OnlyPositive)
		}
	}
	if layer.OnlyPositive {
		s.result.Summary.Skipped.NonPositive += found.NonPositive
		s.result.Summary.Edges -= found.NonPositive
	}

	for _, e := range fixed {
		var isEdge bool
		if e.W, isEdge = found.Weights[e.key()]; !isEdge {
			return e.rule.Fault("%v cannot be fixed, since no edge joins them", e.rule)
		}
		if err := s.takeSeats(e, layer); err != nil {
			return err
		}
		remove(e)
		p.fixed = append(p.fixed, e.Edge)
	}
	if err := s.bookFixed(job); err != nil || !s.Keep.isGiven() {
		return err
	}
	return s.favour(job, toKeep, found, layer)
}

func (s *solve) countForbidden(weight float64, onlyPositive bool) {
	if weight > 0 || !onlyPositive {
		s.result.Summary.Skipped.Forbidden++
		s.result.Summary.Edges--
	}
}

// isOpen reports whether the rules leave the stages free to pair two vertices.
func (s *solve) isOpen(u, v int32) bool {
	return !s.pairs.removed[mix.Pack(u, v)] && (s.open.capacity == nil || min(s.open.capacity[u], s.open.capacity[v]) > 0)
}

// bookFixed counts the fixed pairs toward the totals.
func (s *solve) bookFixed(job *engine.Job) error {
	total := totalOf(s.pairs.fixed)
	if !(math.Abs(total) <= engine.LargestTotal) {
		return ingest.ErrOverflow
	}
	if total < 0 {
		job.Epsilon = 0 // the rest may be within ε, and the whole not
	}
	s.pairs.offset = job.Problem.Gain(total)
	return nil
}

func totalOf(pairs []graph.Edge) float64 {
	var total exactsum.Sum
	for _, e := range pairs {
		total.Add(e.W)
	}
	return total.Value()
}

// favour gives the pairs that are to be kept their bonus.
func (s *solve) favour(job *engine.Job, toKeep []ruledEdge, found edges.Survey, layer *edges.Rules) error {
	p := &s.pairs
	p.toKeep = map[uint64]float64{}
	var open []graph.Edge
	for _, e := range toKeep {
		var isEdge bool
		if e.W, isEdge = found.Weights[e.key()]; isEdge {
			p.toKeep[e.key()] = e.W
		}
		if isEdge && !p.removed[e.key()] {
			open = append(open, e.Edge)
		}
	}

	bonus := s.ChangeCost
	if bonus == 0 {
		bonus = tieBonus(open, found.AreWhole)
		p.tieBonus, p.isWhole = bonus, found.AreWhole
		job.Problem.Resolution = bonus / 2
	} else {
		p.offset -= bonus * float64(len(open))
	}

	isLost := false
	for _, e := range open {
		gain := job.Problem.Gain(e.W)
		if !(math.Abs(gain+bonus) <= math.MaxFloat64 && math.Abs(p.offset) <= math.MaxFloat64) {
			return ingest.ErrOverflow
		}
		isLost = isLost || math.Abs(gain+bonus-gain-bonus) > bonus/8
		layer.Changed = append(layer.Changed, graph.Edge{U: e.U, V: e.V, W: job.Problem.Gain(gain + bonus)})
	}
	if isLost {
		s.warn("some pairs of --keep weigh so much that a 64-bit float has no digits left to favour them")
	}
	return nil
}

// tieBonus returns a power of two that cannot outweigh a real difference. Among whole weights that
// is 1 for all the pairs together. Among others it lies just above what rounding makes of a tie.
func tieBonus(pairs []graph.Edge, areWhole bool) float64 {
	bonus := math.Ldexp(1, -bits.Len(uint(len(pairs))))
	if areWhole {
		return bonus
	}
	var scale rules.Scale
	for _, e := range pairs {
		scale.Add(e.W)
	}
	_, exponent := math.Frexp(scale.Value())
	return min(bonus, math.Ldexp(1, max(exponent-46, -1070)))
}

// ownGain turns a total that the stages see into the whole result's, less the cost of its changes.
func (p ruledPairs) ownGain(gain float64) float64 {
	if p.isWhole {
		gain = math.Floor(gain)
	}
	return gain + p.offset
}

// restorePairs adds the fixed pairs to the result, and gives the kept ones their own weights.
func (s *solve) restorePairs(isList bool) {
	p, found := s.pairs, &s.result.pairs
	switch {
	case len(p.fixed)+len(p.toKeep) == 0:
	case isList:
		found.List = core.Union(s.result.names.Len(), found.List, p.fixed)
	default:
		found.Matching = found.Matching.Clone()
		for _, e := range p.fixed {
			found.Matching.Add(e)
		}
	}
	if !s.Keep.isGiven() {
		return
	}

	kept := 0
	for i, e := range found.List {
		if w, isKept := p.toKeep[mix.Pack(e.U, e.V)]; isKept {
			found.List[i].W = w
			kept++
		}
	}
	s.result.Summary.Kept = &kept
	s.result.tieBonus = p.tieBonus
}

// withOwnWeight gives the last round the pairs' own total, and keeps its distance to the bound.
func (s *solve) withOwnWeight(last Round) Round {
	if len(s.pairs.fixed)+len(s.pairs.toKeep) == 0 {
		return last
	}
	total := totalOf(slices.Collect(s.result.pairs.All()))
	last.LowerBound = total + (last.LowerBound - last.Weight)
	last.UpperBound = total + (last.UpperBound - last.Weight)
	last.Weight = total
	return last
}
