package ingest

import (
	"context"
	"fmt"
	"slices"

	"example.com/augmatch/internal/stage"
	"example.com/augmatch/internal/store/workdir"
)

// Task is an ingest between two parts, in a form small enough for a Beam element. The job, the
// state and the shards' results all grow with the input, so they lie in the store.
type Task struct {
	Store     workdir.Store
	Shards    int
	Slots     int  // see stage.Layout
	Attempt   int  // tells apart the ingests of one solve
	Step      int  // how many steps have been gathered
	Abandoned bool // the state says why the other steps have nothing to do
	Lopsided  bool // as in the state
	Times     stage.Times
}

type progress struct {
	Job   Job
	State State
}

// NewTask stores a job, and returns it before its first step.
func NewTask(ctx context.Context, job Job, attempt int) (Task, error) {
	t := Task{Store: job.Store, Shards: job.Shards, Attempt: attempt}
	return t, workdir.PutJSON(ctx, t.Store, t.progressName(), progress{Job: job})
}

func (t Task) progressName() string {
	return fmt.Sprintf("%singest-%s-%d-%d", ScratchPrefix, t.Store.Token, t.Attempt, t.Step)
}

func (t Task) resultName(shard int) string { return fmt.Sprintf("%s-%d", t.progressName(), shard) }

func (t Task) load(ctx context.Context) (progress, error) {
	return workdir.GetJSON[progress](ctx, t.Store, t.progressName())
}

// State returns what the steps so far have found.
func (t Task) State(ctx context.Context) (State, error) {
	p, err := t.load(ctx)
	p.State.Graph.SpreadSeconds = t.spreadSeconds()
	return p.State, err
}

func (t Task) spreadSeconds() (seconds float64) {
	for _, spent := range t.Times {
		if spent.Spread {
			seconds += spent.Seconds
		}
	}
	return seconds
}

// Runs implements stage.Task.
func (t Task) Runs(stage.Name) bool { return !t.Abandoned }

// Layout implements stage.Task.
func (t Task) Layout() stage.Layout {
	return stage.Layout{Store: t.Store, Shards: t.Shards, Slots: t.Slots}
}

// Spend implements stage.Task.
func (t Task) Spend(spent stage.Time) Task {
	if t.Lopsided && (spent.Stage == "Parse" || spent.Stage == "Route") {
		spent.Spread = false
	}
	t.Times = t.Times.Add(spent)
	return t
}

// Parts is the whole ingest.
var Parts = slices.Concat(
	stepParts("Inspect", Job.Inspect, "Split", Job.Split),
	stepParts("Parse", Job.Parse, "Check", Job.Check),
	stepParts("Distinct", Job.Distinct, "Number", Job.Number),
	stepParts("Route", Job.Route, "List", Job.List),
	stepParts("Merge", Job.Merge, "Seal", Job.Seal),
)

// stepParts returns a part that runs on every shard, and one that is handed all their results.
func stepParts[R any](
	eachName string, each func(Job, context.Context, State, int) (R, error),
	gatherName string, gather func(Job, context.Context, State, []R) (State, error),
) []stage.Part[Task] {
	return []stage.Part[Task]{
		{Name: eachName, Each: func(ctx context.Context, t *Task, shard int) error { return runShard(ctx, t, shard, each) }},
		{Name: gatherName, Once: func(ctx context.Context, t *Task) error { return endStep(ctx, t, gather) }},
	}
}

func runShard[R any](ctx context.Context, t *Task, shard int, run func(Job, context.Context, State, int) (R, error)) error {
	p, err := t.load(ctx)
	if err != nil {
		return err
	}
	result, err := run(p.Job, ctx, p.State, shard)
	if err != nil {
		return err
	}
	return workdir.PutJSON(ctx, t.Store, t.resultName(shard), result)
}

func endStep[R any](ctx context.Context, t *Task, gather func(Job, context.Context, State, []R) (State, error)) error {
	p, err := t.load(ctx)
	if err != nil {
		return err
	}
	results := make([]R, t.Shards)
	for shard := range results {
		results[shard], err = workdir.GetJSON[R](ctx, t.Store, t.resultName(shard))
		if err != nil {
			return err
		}
	}

	p.State, err = gather(p.Job, ctx, p.State, results)
	if err != nil {
		return err
	}
	t.Step++
	t.Lopsided = p.State.Lopsided
	t.Abandoned = len(p.State.Unsplit) > 0 || p.State.TooLarge
	return workdir.PutJSON(ctx, t.Store, t.progressName(), p)
}
