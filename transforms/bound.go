package transforms

import (
	"context"

	"example.com/augmatch/internal/engine"
)

var blocksSolved = counter("blocks_solved")

// Group forms blocks of vertices on one worker. Bound solves them exactly, a range of blocks
// to a shard, and Assemble makes one certificate of their duals.
var (
	group = newStage("Group", when(engine.Job.BoundDue), lone("Group", engine.Job.Group))
	bound = newStage("Bound", when(engine.Job.BoundDue), sharded("Bound", solveBlocks), gathering("Assemble", engine.Job.Assemble))
)

func solveBlocks(job engine.Job, ctx context.Context, s engine.State, shard int) (int, error) {
	solved, err := job.SolveBlocks(ctx, s, shard)
	blocksSolved.Inc(ctx, int64(solved))
	return solved, err
}
