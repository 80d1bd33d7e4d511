package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() {
	registerDoFn[sampleFn]()
	registerDoFn[fillFn]()
}

// fill pairs the neighbours that a proven matching leaves unmatched. It takes and returns a
// PCollection<engine.Solve>.
func fill(s beam.Scope, solves beam.PCollection) beam.PCollection {
	s = s.Scope("Fill")
	sampled := onEveryShard(s.Scope("Sample"), engine.Fill, &sampleFn{}, solves)
	return beam.ParDo(s, &fillFn{}, sampled)
}

// sampleFn finds the edges between unmatched vertices in a range of blocks.
type sampleFn struct{}

func (*sampleFn) ProcessElement(ctx context.Context, edges solveShard) (solveShard, error) {
	err := runShard(ctx, &edges, engine.Fill, "Sample", onShard(edges.Of.SampleOpen, edges.Index))
	return edges, err
}

type fillFn struct{}

func (*fillFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Fill, "Fill", solve.Fill)
	return solve, err
}
