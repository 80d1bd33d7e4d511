package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/stageerror"
)

func init() { registerDoFn[endStepFn]() }

// endStep counts the step and publishes the state, for a driver that is interrupted. It takes and
// returns a PCollection<engine.Solve>.
func endStep(s beam.Scope, solves beam.PCollection) beam.PCollection {
	return beam.ParDo(s.Scope("EndStep"), &endStepFn{}, solves)
}

type endStepFn struct{}

func (*endStepFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := solve.EndStep(ctx)
	return solve, stageerror.Mark(err)
}
