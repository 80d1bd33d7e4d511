package transforms

import (
	"context"
	"sync"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/layered"
)

var edgesCrossing = counter("edges_crossing")

// Partition two-colours the vertices, on one worker, and keeps the promising edges that cross.
var partition = newStage("Partition", when(engine.Job.RoundDue), lone("Partition", partitionVertices))

// parametrized is the paper's parametrized graph.
type parametrized struct {
	sides     []layered.Side
	edges     []graph.Edge
	adjacency func() graph.Adjacency
}

func newParametrized(sides []layered.Side, edges []graph.Edge) parametrized {
	return parametrized{sides, edges, sync.OnceValue(func() graph.Adjacency { return graph.NewAdjacency(len(sides), edges) })}
}

var parametrizations = workdir.NewKind("sides", func(w *packed.Writer, p parametrized) {
	packed.Put(w, p.sides)
	packed.Put(w, p.edges)
}, func(r *packed.Reader) (parametrized, error) {
	return newParametrized(packed.Get[layered.Side](r), packed.Get[graph.Edge](r)), nil
})

func partitionVertices(job engine.Job, ctx context.Context, s engine.State) (engine.State, error) {
	m, err := engine.Matchings.Get(ctx, job.Shelf, s.Matching)
	if err != nil {
		return s, err
	}
	wanted, err := job.Wanted(ctx, s)
	if err != nil {
		return s, err
	}
	sides := layered.Partition(m, wanted, job.RoundSeed(s))
	wanted = layered.Crossing(wanted, m, sides)
	edgesCrossing.Inc(ctx, int64(len(wanted)))
	return s, parametrizations.Put(ctx, job.Shelf, job.Name(s, "sides"), newParametrized(sides, wanted))
}

// roundInputs returns the matching and the parametrized graph of the round under way.
func roundInputs(ctx context.Context, job engine.Job, s engine.State) (graph.Matching, parametrized, error) {
	m, err := engine.Matchings.Get(ctx, job.Shelf, s.Matching)
	if err != nil {
		return m, parametrized{}, err
	}
	p, err := parametrizations.Get(ctx, job.Shelf, job.Name(s, "sides"))
	return m, p, err
}
