package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() {
	registerDoFn[groupFn]()
	registerDoFn[boundFn]()
	registerDoFn[assembleFn]()
}

var blocksSolved = newCounter("blocks_solved")

// bound tightens the certificate with odd sets. It takes and returns a PCollection<engine.Solve>.
func bound(s beam.Scope, solves beam.PCollection) beam.PCollection {
	s = s.Scope("Bound")
	grouped := beam.ParDo(s.Scope("Group"), &groupFn{}, solves)
	solved := onEveryShard(s, engine.Bound, &boundFn{}, grouped)
	return beam.ParDo(s.Scope("Assemble"), &assembleFn{}, solved)
}

// groupFn forms small blocks of vertices.
type groupFn struct{}

func (*groupFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Bound, "Group", solve.Group)
	return solve, err
}

// boundFn solves a range of blocks exactly.
type boundFn struct{}

func (*boundFn) ProcessElement(ctx context.Context, blocks solveShard) (solveShard, error) {
	err := runShard(ctx, &blocks, engine.Bound, "Bound", blocksSolved.ofShard(blocks.Of.SolveBlocks, blocks.Index))
	return blocks, err
}

// assembleFn makes one certificate of the blocks' duals.
type assembleFn struct{}

func (*assembleFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Bound, "Assemble", solve.Assemble)
	return solve, err
}
