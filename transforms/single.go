package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() { registerDoFn[singleFn]() }

// single is the whole of a method that needs one worker and one stage. It takes and returns a
// PCollection<engine.Solve>.
func single(s beam.Scope, solves beam.PCollection) beam.PCollection {
	return beam.ParDo(s.Scope("Solve"), &singleFn{}, solves)
}

type singleFn struct{}

func (*singleFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Single, "Solve", solve.Single)
	return solve, err
}
