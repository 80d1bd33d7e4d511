package weight

import (
	"context"
	"sync"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/stage"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/layered"
)

// This file holds the first parts of a layered round: Partition, Plan and FanOut.

// parametrized is the paper's parametrized graph.
type parametrized struct {
	sides     []layered.Side
	edges     []graph.Edge
	adjacency func() graph.Adjacency
}

func newParametrized(sides []layered.Side, edges []graph.Edge) parametrized {
	index := func() graph.Adjacency { return graph.NewAdjacency(len(sides), edges) }
	return parametrized{sides, edges, sync.OnceValue(index)}
}

var (
	parametrizations = workdir.NewKind("sides", func(w *packed.Writer, p parametrized) {
		packed.Put(w, p.sides)
		packed.Put(w, p.edges)
	}, func(r *packed.Reader) (parametrized, error) {
		return newParametrized(packed.Get[layered.Side](r), packed.Get[graph.Edge](r)), nil
	})
	plans = engine.BinaryKind[layered.Plan]("plan")
)

// Partition two-colours the vertices, and keeps the promising edges that cross. Those are the
// guide's, if there is a new one, and otherwise the edges of little slack, in a new order each round.
func Partition(ctx context.Context, s *engine.Solve) error {
	l := s.Loader(ctx)
	edges := engine.Load(l, engine.Cores, s.Core.Name)
	m := engine.Load(l, engine.Matchings, s.Matching.Name)
	price := engine.Load(l, engine.Prices, s.Core.Prices)
	guide := engine.Load(l, engine.Mates, s.Core.Guide)
	if l.Err != nil {
		return l.Err
	}

	var wanted []graph.Edge
	if s.Core.Guide != "" {
		wanted = core.NewPairs(edges, guide, m.Mate)
	} else {
		stalls := s.Search.Stalls
		wanted = core.BySlack(edges, core.Order{Price: price, Limit: 0.5 * float64(1+stalls), Noise: 4 + 12*min(2, stalls), Seed: s.RoundSeed()})
	}
	sides := layered.Partition(m, wanted, s.RoundSeed())
	crossing := layered.Crossing(wanted, m, sides)
	stage.Count(ctx, "edges_crossing", len(crossing))
	return parametrizations.Put(ctx, s.Store, s.Name("sides"), newParametrized(sides, crossing))
}

// longestWalk returns the most unmatched edges in a walk of a round without a guide. Long walks get
// in each other's way, and are tried only when short ones gain little.
func longestWalk(s *engine.Solve) int { return 8 << min(s.Search.Stalls, 3) }

// Plan names the keys whose layered graphs hold a gain.
func Plan(ctx context.Context, s *engine.Solve) error {
	l := s.Loader(ctx)
	m := engine.Load(l, engine.Matchings, s.Matching.Name)
	g := engine.Load(l, parametrizations, s.Name("sides"))
	if l.Err != nil {
		return l.Err
	}

	plan, err := newPlan(ctx, s, g, m)
	if err != nil {
		return err
	}
	s.Record.Keys = plan.Len()
	stage.Count(ctx, "keys_planned", plan.Len())
	return plans.Put(ctx, s.Store, s.Name("plan"), plan)
}

func newPlan(ctx context.Context, s *engine.Solve, g parametrized, m graph.Matching) (*layered.Plan, error) {
	if s.Core.Guide != "" {
		return layered.NewGuidedPlan(ctx, g.edges, m, g.sides)
	}
	return layered.NewPlan(ctx, g.adjacency(), m, g.sides, longestWalk(s))
}

// spareCopies is how many copies a layer gets for each planned walk, beyond the walk's own edge.
const spareCopies = 2

// FanOut copies edges to the layered graphs of a shard's keys.
func FanOut(ctx context.Context, s *engine.Solve, shard int) error {
	l := s.Loader(ctx)
	m := engine.Load(l, engine.Matchings, s.Matching.Name)
	g := engine.Load(l, parametrizations, s.Name("sides"))
	plan := engine.Load(l, plans, s.Name("plan"))
	if l.Err != nil {
		return l.Err
	}

	lo, hi := parallel.Share(plan.Len(), shard, s.Shards)
	var others graph.Adjacency // a guide has no other edge at a walk's vertices
	if s.Core.Guide == "" {
		others = g.adjacency()
	}
	copies := plan.FanOut(others, m, g.sides, lo, hi, spareCopies)
	stage.Count(ctx, "edge_copies", len(copies))
	return Send(ctx, s, "copies", shard, copies, ByKey)
}
