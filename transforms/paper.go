package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() {
	registerDoFn[countKeysFn]()
	registerDoFn[listKeysFn]()
	registerDoFn[fanOutAllFn]()
	registerDoFn[coresetFn]()
}

var copiesThinned = newCounter("copies_dropped_by_coresets")

// paperRound is a round of Algorithms 3 and 4. It has no Partition, because each W hashes a
// bipartition of its own. It takes and returns a PCollection<engine.Solve>.
func paperRound(s beam.Scope, solves beam.PCollection) beam.PCollection {
	s = s.Scope("Round")
	planned := beam.ParDo(s.Scope("Plan"), &listKeysFn{}, solves)
	copies := beam.ParDo(s.Scope("FanOut"), &fanOutAllFn{}, spread(s, engine.Round, planned))
	augmentations := match(s, coreset(s, copies))
	return resolve(s, augmentations)
}

// listKeysFn lists every key whose layered graph could hold a path.
type listKeysFn struct{}

func (*listKeysFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Round, "Plan", keysPlanned.of(solve.ListKeys))
	return solve, err
}

// fanOutAllFn copies a range of edge blocks to every layered graph that takes them.
type fanOutAllFn struct{}

func (*fanOutAllFn) ProcessElement(ctx context.Context, edges solveShard, emit func(int64, edgeCopies)) error {
	var blocks []engine.Copies
	err := runShard(ctx, &edges, engine.Round, "FanOut", func(ctx context.Context) (err error) {
		blocks, err = edges.Of.FanOutAll(ctx, edges.Index)
		copiesMade.Inc(ctx, countCopies(blocks))
		return err
	})
	if err == nil {
		send(edges, blocks, emit)
	}
	return err
}

// coreset thins the random parts of any key that is above the budget. It takes and returns a
// PCollection<KV<int64, edgeCopies>>.
func coreset(s beam.Scope, copies beam.PCollection) beam.PCollection {
	s = s.Scope("Coreset")
	return beam.ParDo(s, &coresetFn{}, beam.GroupByKey(s, copies))
}

type coresetFn struct{}

func (*coresetFn) ProcessElement(ctx context.Context, _ int64, copies func(*edgeCopies) bool, emit func(int64, edgeCopies)) error {
	parts, blocks, err := received(all(copies))
	if err != nil {
		return err
	}
	var thinned []engine.Copies
	err = runShard(ctx, &parts, engine.Round, "Coreset", func(ctx context.Context) (err error) {
		thinned, err = parts.Of.Coreset(ctx, parts.Index, blocks)
		copiesThinned.Inc(ctx, countCopies(blocks)-countCopies(thinned))
		return err
	})
	if err == nil {
		send(parts, thinned, emit)
	}
	return err
}

// countKeys refuses a graph whose weights fill too many keys. It takes and returns a PCollection<engine.Solve>.
func countKeys(s beam.Scope, solves beam.PCollection) beam.PCollection {
	return beam.ParDo(s.Scope("CountKeys"), &countKeysFn{}, solves)
}

type countKeysFn struct{}

func (*countKeysFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.CountKeys, "CountKeys", solve.CountKeys)
	return solve, err
}
