package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() {
	registerDoFn[mirrorFn]()
	registerDoFn[surveyFn]()
	registerDoFn[startRegionsFn]()
}

// index lists every edge at both its ends, and makes the first prices and matching. It takes and
// returns a PCollection<engine.Solve>.
func index(s beam.Scope, solves beam.PCollection) beam.PCollection {
	s = s.Scope("Index")
	mirrored := onEveryShard(s.Scope("Mirror"), engine.Index, &mirrorFn{}, solves)
	surveyed := onEveryShard(s.Scope("Survey"), engine.Index, &surveyFn{}, mirrored)
	return beam.ParDo(s.Scope("Start"), &startRegionsFn{}, surveyed)
}

// mirrorFn sends a range of blocks' edges to the blocks of their other ends.
type mirrorFn struct{}

func (*mirrorFn) ProcessElement(ctx context.Context, edges solveShard) (solveShard, error) {
	err := runShard(ctx, &edges, engine.Index, "Mirror", onShard(edges.Of.Mirror, edges.Index))
	return edges, err
}

// surveyFn writes a range of adjacency lists, and finds each vertex's heaviest edge.
type surveyFn struct{}

func (*surveyFn) ProcessElement(ctx context.Context, vertices solveShard) (solveShard, error) {
	err := runShard(ctx, &vertices, engine.Index, "Survey", onShard(vertices.Of.Survey, vertices.Index))
	return vertices, err
}

type startRegionsFn struct{}

func (*startRegionsFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Index, "Start", solve.StartRegions)
	return solve, err
}
