package transforms

import (
	"context"

	"example.com/augmatch/internal/engine"
)

var edgesOffered = counter("edges_offered")

// Scan reads every edge block against the latest certificate, a range of blocks to a shard.
// Core then repairs the certificate and takes the offered edges in.
var scan = newStage("Scan", when(engine.Job.ScanDue), sharded("Scan", scanBlocks), gathering("Core", engine.Job.Absorb))

func scanBlocks(job engine.Job, ctx context.Context, s engine.State, shard int) (int, error) {
	offered, err := job.Scan(ctx, s, shard)
	edgesOffered.Inc(ctx, int64(offered))
	return offered, err
}
