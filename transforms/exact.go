package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() { registerDoFn[exactFn]() }

// exact solves the core with the blossom solver. It takes and returns a PCollection<engine.Solve>.
func exact(s beam.Scope, solves beam.PCollection) beam.PCollection {
	return beam.ParDo(s.Scope("Exact"), &exactFn{}, solves)
}

type exactFn struct{}

func (*exactFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Exact, "Exact", solve.Exact)
	return solve, err
}
