package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine/stageerror"
	"example.com/augmatch/internal/ingest"
)

func init() {
	registerDoFn[spreadIngestFn]()
	registerDoFn[inspectFn]()
	registerDoFn[splitFn]()
	registerDoFn[parseFn]()
	registerDoFn[checkFn]()
	registerDoFn[distinctFn]()
	registerDoFn[numberFn]()
	registerDoFn[routeFn]()
	registerDoFn[listFn]()
	registerDoFn[mergeFn]()
	registerDoFn[sealFn]()
}

var (
	rowsRead     = newCounter("rows_read")
	edgesWritten = newCounter("edges_written")
)

// Ingest turns input files into edge blocks. Package ingest describes the steps.
//
// It takes and returns a PCollection<ingest.Task>.
func Ingest(s beam.Scope, state beam.PCollection) beam.PCollection {
	s = s.Scope("Ingest")
	state = ingestStep(s.Scope("Inspect"), state, &inspectFn{}, &splitFn{})
	state = ingestStep(s.Scope("Parse"), state, &parseFn{}, &checkFn{})
	state = ingestStep(s.Scope("Distinct"), state, &distinctFn{}, &numberFn{})
	state = ingestStep(s.Scope("Route"), state, &routeFn{}, &listFn{})
	return ingestStep(s.Scope("Merge"), state, &mergeFn{}, &sealFn{})
}

type ingestFn[T ingestShard | ingest.Task] interface {
	ProcessElement(context.Context, T) (T, error)
}

// ingestStep runs one DoFn on every shard, and then another on their results.
func ingestStep(s beam.Scope, tasks beam.PCollection, each ingestFn[ingestShard], then ingestFn[ingest.Task]) beam.PCollection {
	shards := receive[ingest.Task](s, beam.ParDo(s, &spreadIngestFn{}, tasks))
	return beam.ParDo(s, then, gather[ingest.Task](s, beam.ParDo(s, each, shards)))
}

type spreadIngestFn struct{}

func (*spreadIngestFn) ProcessElement(task ingest.Task, emit func(int64, ingestShard)) {
	emitShards(task, task.Shards, emit)
}

type inspectFn struct{}

func (*inspectFn) ProcessElement(ctx context.Context, files ingestShard) (ingestShard, error) {
	_, err := ingest.RunShard(ctx, &files.Of, files.Index, ingest.Job.Inspect)
	return files, stageerror.Mark(err)
}

type splitFn struct{}

func (*splitFn) ProcessElement(ctx context.Context, task ingest.Task) (ingest.Task, error) {
	err := ingest.Gather(ctx, &task, ingest.Job.Split)
	return task, stageerror.Mark(err)
}

type parseFn struct{}

func (*parseFn) ProcessElement(ctx context.Context, parts ingestShard) (ingestShard, error) {
	parsed, err := ingest.RunShard(ctx, &parts.Of, parts.Index, ingest.Job.Parse)
	for _, part := range parsed {
		rowsRead.Inc(ctx, part.Rows)
	}
	return parts, stageerror.Mark(err)
}

type checkFn struct{}

func (*checkFn) ProcessElement(ctx context.Context, task ingest.Task) (ingest.Task, error) {
	err := ingest.Gather(ctx, &task, ingest.Job.Check)
	return task, stageerror.Mark(err)
}

type distinctFn struct{}

func (*distinctFn) ProcessElement(ctx context.Context, buckets ingestShard) (ingestShard, error) {
	_, err := ingest.RunShard(ctx, &buckets.Of, buckets.Index, ingest.Job.Distinct)
	return buckets, stageerror.Mark(err)
}

type numberFn struct{}

func (*numberFn) ProcessElement(ctx context.Context, task ingest.Task) (ingest.Task, error) {
	err := ingest.Gather(ctx, &task, ingest.Job.Number)
	return task, stageerror.Mark(err)
}

type routeFn struct{}

func (*routeFn) ProcessElement(ctx context.Context, parts ingestShard) (ingestShard, error) {
	_, err := ingest.RunShard(ctx, &parts.Of, parts.Index, ingest.Job.Route)
	return parts, stageerror.Mark(err)
}

type listFn struct{}

func (*listFn) ProcessElement(ctx context.Context, task ingest.Task) (ingest.Task, error) {
	err := ingest.Gather(ctx, &task, ingest.Job.List)
	return task, stageerror.Mark(err)
}

type mergeFn struct{}

func (*mergeFn) ProcessElement(ctx context.Context, buckets ingestShard) (ingestShard, error) {
	blocks, err := ingest.RunShard(ctx, &buckets.Of, buckets.Index, ingest.Job.Merge)
	for _, block := range blocks {
		edgesWritten.Inc(ctx, block.Edges)
	}
	return buckets, stageerror.Mark(err)
}

type sealFn struct{}

func (*sealFn) ProcessElement(ctx context.Context, task ingest.Task) (ingest.Task, error) {
	err := ingest.Gather(ctx, &task, ingest.Job.Seal)
	return task, stageerror.Mark(err)
}
