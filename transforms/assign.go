package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() { registerDoFn[assignFn]() }

// assign solves the core with capacities, or for the most pairs first. It takes and returns a
// PCollection<engine.Solve>.
func assign(s beam.Scope, solves beam.PCollection) beam.PCollection {
	return beam.ParDo(s.Scope("Assign"), &assignFn{}, solves)
}

type assignFn struct{}

func (*assignFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Assign, "Assign", solve.Assign)
	return solve, err
}
