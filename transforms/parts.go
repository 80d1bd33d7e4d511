package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/stages"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/stage"
	"example.com/augmatch/internal/stage/stageerror"
)

// This file turns a stage's parts into DoFns and shuffles. A part that is spread follows a shuffle,
// and so does whatever comes after it, since it must wait for every shard.

// table finds a stage's parts on a worker.
type table[T stage.Task[T]] interface {
	Parts(stage.Name) []stage.Part[T]
}

type (
	solveTable  struct{}
	ingestTable struct{}
)

func (solveTable) Parts(name stage.Name) []engine.Part         { return stages.Find(name).Parts }
func (ingestTable) Parts(stage.Name) []stage.Part[ingest.Task] { return ingest.Parts }

func init() {
	registerParts[engine.Solve, solveTable]()
	registerParts[ingest.Task, ingestTable]()
}

func registerParts[T stage.Task[T], Table table[T]]() {
	registerElement[T]()
	registerElement[note[T]]()
	registerDoFn[onceFn[T, Table]]()
	registerDoFn[eachFn[T, Table]]()
	registerDoFn[spreadFn[T]]()
	registerDoFn[gatherFn[T]]()
}

// applyParts takes and returns a PCollection<T>. Each part is named in the job's graph.
func applyParts[T stage.Task[T], Table table[T]](s beam.Scope, name stage.Name, tasks beam.PCollection) beam.PCollection {
	var table Table
	parts := table.Parts(name)
	for i, part := range parts {
		named := s.Scope(part.Name)
		followsShards := i > 0 && parts[i-1].Spreads()
		switch {
		case part.Spreads() && !followsShards:
			tasks = beam.ParDo(named, &spreadFn[T]{name}, tasks)
			fallthrough
		case part.Spreads():
			tasks = beam.ParDo(named, &eachFn[T, Table]{name, i}, beam.GroupByKey(named, tasks))
		case followsShards:
			tasks = beam.ParDo(named, &gatherFn[T]{}, beam.GroupByKey(named, tasks))
			fallthrough
		default:
			tasks = beam.ParDo(named, &onceFn[T, Table]{name, i}, tasks)
		}
	}
	return tasks
}

// onceFn runs a part on one worker.
type onceFn[T stage.Task[T], Table table[T]] struct {
	Stage stage.Name
	Part  int
}

func (fn *onceFn[T, Table]) ProcessElement(ctx context.Context, task T) (T, error) {
	if !task.Runs(fn.Stage) {
		return task, nil
	}
	var table Table
	spent, err := table.Parts(fn.Stage)[fn.Part].Run(counting(ctx), &task, 0)
	return task.Spend(spent), stageerror.Mark(err)
}

// eachFn runs one shard of a part, and tells those that follow.
type eachFn[T stage.Task[T], Table table[T]] struct {
	Stage stage.Name
	Part  int
}

func (fn *eachFn[T, Table]) ProcessElement(ctx context.Context, _ int64, notes func(*note[T]) bool, emit func(int64, note[T])) error {
	task, shard, err := receive(all(notes))
	if err != nil {
		return err
	}
	var table Table
	parts := table.Parts(fn.Stage)
	sent := note[T]{From: shard, Senders: width(task, fn.Stage)}
	if task.Runs(fn.Stage) {
		if sent.Spent, err = parts[fn.Part].Run(counting(ctx), &task, shard); err != nil {
			return stageerror.Mark(err)
		}
	}

	receivers := 1
	if parts[fn.Part+1].Spreads() {
		receivers = sent.Senders
	}
	send(task, sent, receivers, emit)
	return nil
}

type spreadFn[T stage.Task[T]] struct{ Stage stage.Name }

func (fn *spreadFn[T]) ProcessElement(task T, emit func(int64, note[T])) {
	send(task, note[T]{Senders: 1}, width(task, fn.Stage), emit)
}

type gatherFn[T stage.Task[T]] struct{}

func (*gatherFn[T]) ProcessElement(_ int64, notes func(*note[T]) bool) (T, error) {
	task, _, err := receive(all(notes))
	return task, err
}

// width returns over how many shards a stage spreads. One that is idle passes the task on as a single shard.
func width[T stage.Task[T]](task T, name stage.Name) int {
	if !task.Runs(name) {
		return 1
	}
	return task.Layout().Shards
}

// counting has a part's counts go to Beam's counters.
func counting(ctx context.Context) context.Context {
	return stage.WithCounters(ctx, func(name string, count int64) { beam.NewCounter("augmatch", name).Inc(ctx, count) })
}
