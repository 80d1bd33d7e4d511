package ingest

import (
	"context"
	"fmt"
	"time"

	"example.com/augmatch/internal/store/workdir"
)

// Task is an ingest between two stages, in a form small enough for a Beam element. The job, the
// state and the shards' results all grow with the input, so they lie in the store.
type Task struct {
	Store     workdir.Store
	Shards    int
	Slots     int     // see engine.Job
	Attempt   int     // tells apart the ingests of one solve
	Step      int     // how many steps have been gathered
	Abandoned bool    // the state says why the other steps have nothing to do
	Spent     float64 // seconds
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

// Seconds returns the time that the steps have taken.
func (t Task) Seconds() float64 { return t.Spent }

// Place is engine.Solve.Place.
func (t Task) Place(shard int) (ordinal, slots int) { return shard, t.Slots }

// do runs work on the stored progress, unless the task was abandoned. It books the time.
func (t *Task) do(ctx context.Context, work func(context.Context, progress) error) error {
	if t.Abandoned {
		return nil
	}
	began := time.Now()
	err := t.Store.Work(ctx, func(ctx context.Context) error {
		p, err := t.load(ctx)
		if err != nil {
			return err
		}
		return work(ctx, p)
	})
	t.Spent += time.Since(began).Seconds()
	return err
}

// State returns what the steps so far have found.
func (t Task) State(ctx context.Context) (State, error) {
	p, err := t.load(ctx)
	return p.State, err
}

// RunShard runs one shard of a step, such as Job.Parse, and stores its result for Gather.
func RunShard[R any](ctx context.Context, t *Task, shard int, run func(Job, context.Context, State, int) (R, error)) (result R, err error) {
	err = t.do(ctx, func(ctx context.Context, p progress) (err error) {
		result, err = run(p.Job, ctx, p.State, shard)
		if err != nil {
			return err
		}
		return workdir.PutJSON(ctx, t.Store, t.resultName(shard), result)
	})
	return result, err
}

// Gather ends a step by handing every shard's result to a function such as Job.Number.
func Gather[R any](ctx context.Context, t *Task, gather func(Job, context.Context, State, []R) (State, error)) error {
	return t.do(ctx, func(ctx context.Context, p progress) (err error) {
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
		t.Abandoned = len(p.State.Unsplit) > 0 || p.State.TooLarge
		return workdir.PutJSON(ctx, t.Store, t.progressName(), p)
	})
}
