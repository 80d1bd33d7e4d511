package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() {
	registerDoFn[partitionFn]()
	registerDoFn[planFn]()
	registerDoFn[fanOutFn]()
	registerDoFn[resolveFn]()
}

var (
	edgesCrossing  = newCounter("edges_crossing")
	keysPlanned    = newCounter("keys_planned")
	copiesMade     = newCounter("edge_copies")
	roundsResolved = newCounter("rounds")
)

// round is one round of the paper's reduction. It takes and returns a PCollection<engine.Solve>.
func round(s beam.Scope, solves beam.PCollection) beam.PCollection {
	s = s.Scope("Round")
	parametrized := beam.ParDo(s.Scope("Partition"), &partitionFn{}, solves)
	planned := beam.ParDo(s.Scope("Plan"), &planFn{}, parametrized)
	copies := beam.ParDo(s.Scope("FanOut"), &fanOutFn{}, spread(s, engine.Round, planned))
	augmentations := match(s, copies)
	return resolve(s, augmentations)
}

// partitionFn two-colours the vertices, and keeps the promising edges that cross.
type partitionFn struct{}

func (*partitionFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Round, "Partition", edgesCrossing.of(solve.Partition))
	return solve, err
}

// planFn names the keys (W, τ-pair) whose layered graphs hold a gain.
type planFn struct{}

func (*planFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Round, "Plan", keysPlanned.of(solve.Plan))
	return solve, err
}

// fanOutFn copies edges to the layers of a range of keys.
type fanOutFn struct{}

func (*fanOutFn) ProcessElement(ctx context.Context, keys solveShard, emit func(int64, edgeCopies)) error {
	var blocks []engine.Copies
	err := runShard(ctx, &keys, engine.Round, "FanOut", func(ctx context.Context) (err error) {
		blocks, err = keys.Of.FanOut(ctx, keys.Index)
		copiesMade.Inc(ctx, countCopies(blocks))
		return err
	})
	if err == nil {
		send(keys, blocks, emit)
	}
	return err
}

// resolve takes a PCollection<solveShard> whose shards have found augmentations, and returns a
// PCollection<engine.Solve>.
func resolve(s beam.Scope, augmentations beam.PCollection) beam.PCollection {
	s = s.Scope("Resolve")
	return beam.ParDo(s, &resolveFn{}, gather[engine.Solve](s, augmentations))
}

// resolveFn applies the augmentations of all keys greedily.
type resolveFn struct{}

func (*resolveFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Round, "Resolve", func(ctx context.Context) error {
		roundsResolved.Inc(ctx, 1)
		return solve.Resolve(ctx)
	})
	return solve, err
}
