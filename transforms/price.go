package transforms

import (
	"context"

	"example.com/augmatch/internal/engine"
)

var edgesPriced = counter("edges_priced")

// Price runs the auction on the core, on one worker.
var price = newStage("Price", when(engine.Job.PriceDue), lone("Price", priceCore))

func priceCore(job engine.Job, ctx context.Context, s engine.State) (engine.State, error) {
	edgesPriced.Inc(ctx, int64(s.CoreEdges))
	return job.Price(ctx, s)
}
