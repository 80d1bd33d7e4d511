package transforms

import (
	"context"

	"example.com/augmatch/internal/envelope"
	"example.com/augmatch/internal/store/ingest"
)

var (
	rowsRead     = counter("rows_read")
	edgesWritten = counter("edges_written")

	inspect = newStage("Inspect", ingestDue, sharded("Inspect", ingest.Job.Inspect), gathering("Split", ingest.Job.Split))
	parse   = newStage("Parse", ingestDue, sharded("Parse", parseParts), gathering("Number", ingest.Job.Number))
	route   = newStage("Route", ingestDue, sharded("Route", ingest.Job.Route), gathering("List", ingest.Job.List))
	merge   = newStage("Merge", ingestDue, sharded("Merge", mergeBuckets), gathering("Seal", ingest.Job.Seal))
)

func ingestDue(state []byte) (width, error) {
	e, err := envelope.Open[ingest.Job, ingest.State](state)
	if err != nil || len(e.State.Unsplit) > 0 {
		return width{}, err
	}
	return width{e.Job.Shards, e.Job.Shelf.Remote}, nil
}

func parseParts(job ingest.Job, ctx context.Context, s ingest.State, shard int) ([]ingest.Parsed, error) {
	parts, err := job.Parse(ctx, s, shard)
	for _, part := range parts {
		rowsRead.Inc(ctx, part.Rows)
	}
	return parts, err
}

func mergeBuckets(job ingest.Job, ctx context.Context, s ingest.State, shard int) ([]ingest.Merged, error) {
	blocks, err := job.Merge(ctx, s, shard)
	for _, block := range blocks {
		edgesWritten.Inc(ctx, block.Edges)
	}
	return blocks, err
}
