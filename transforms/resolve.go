package transforms

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/layered"
)

var roundsResolved = counter("rounds")

// resolve applies the augmentations of all keys greedily, on one worker.
func resolve(ctx context.Context, c *solveCall) ([][]byte, error) {
	return nil, endRound(ctx, c, layered.Resolve)
}

func endRound(ctx context.Context, c *solveCall, apply func(graph.Matching, layered.Augmentations) graph.Matching) error {
	m, err := engine.Matchings.Get(ctx, c.Job.Shelf, c.State.Matching)
	if err != nil {
		return err
	}
	found, copies, err := gatherMatches(c.inbox)
	if err != nil {
		return err
	}
	roundsResolved.Inc(ctx, 1)
	if c.State, err = c.Job.EndRound(ctx, c.State, apply(m, found), copies); err != nil {
		return err
	}
	return c.Job.Publish(ctx, c.State)
}
