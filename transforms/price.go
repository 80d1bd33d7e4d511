package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() { registerDoFn[priceFn]() }

var edgesPriced = newCounter("edges_priced")

// price runs the auction on the core. It takes and returns a PCollection<engine.Solve>.
func price(s beam.Scope, solves beam.PCollection) beam.PCollection {
	return beam.ParDo(s.Scope("Price"), &priceFn{}, solves)
}

type priceFn struct{}

func (*priceFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Price, "Price", func(ctx context.Context) error {
		edgesPriced.Inc(ctx, int64(solve.Core.Edges))
		return solve.Price(ctx)
	})
	return solve, err
}
