// Package pipelines builds augmatch's Beam jobs and runs them on the chosen runner.
//
// Programs solve through package driver, which calls this one: the job types here are internal.
// They need only ServeWorker and Init, and those only on a runner other than the default.
package pipelines

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"reflect"
	"sync"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/stages"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/stage/stageerror"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/transforms"
)

// transform takes and returns a collection of one element.
type transform = func(beam.Scope, beam.PCollection) beam.PCollection

// Ingest turns a job's files into edge blocks. That takes one Beam job, and one more whenever
// a file turns out to need a single reader.
func (r *Runner) Ingest(ctx context.Context, job ingest.Job) (ingest.Graph, error) {
	for {
		state, err := r.ingestOnce(ctx, job, transforms.Ingest)
		if state.TooLarge {
			return state.Graph, ingest.ErrTooLarge
		}
		if err != nil || len(state.Unsplit) == 0 {
			return state.Graph, err
		}
		job.Unsplit = state.Unsplit
	}
}

func (r *Runner) ingestOnce(ctx context.Context, job ingest.Job, apply transform) (ingest.State, error) {
	task, err := ingest.NewTask(ctx, job, r.Jobs)
	if err != nil {
		return ingest.State{}, err
	}
	task.Slots = r.slots()
	task, err = run(ctx, r, "ingest", job.Store, task, apply)
	if err != nil {
		return ingest.State{}, err
	}
	return task.State(ctx)
}

// Advance runs one job: a single stage if brief, and otherwise as many as suit the runner.
func (r *Runner) Advance(ctx context.Context, job engine.Job, state engine.State, brief bool) (engine.State, error) {
	job.Slots = r.slots()
	solve := engine.NewSolve(job, state)
	steps := [][]engine.Stage{{solve.Next()}} // so that each stage is reported and checkpointed
	if r.Remote() && !brief {
		steps = stages.Plan(&solve, r.mostShuffles())
	}
	solve, err := run(ctx, r, "solve", job.Store, solve, inSteps(steps))
	return solve.State(), err
}

func inSteps(steps [][]engine.Stage) transform {
	return func(s beam.Scope, solve beam.PCollection) beam.PCollection {
		for i, step := range steps {
			solve = transforms.Stages(s.Scope(fmt.Sprint("Step", i+1)), solve, step...)
		}
		return solve
	}
}

// building guards Beam's registries, which pipelines share.
var building sync.Mutex

// A job that is lost is submitted again, after a pause in which its workers end.
const (
	mostTries  = 3
	retryPause = 2 * time.Second
)

// run passes one element through a transform, as a job, and returns what comes out. A job changes
// nothing that it starts from, so it can be tried again.
func run[T ingest.Task | engine.Solve](ctx context.Context, r *Runner, purpose string, store workdir.Store, first T, apply transform) (T, error) {
	for try := 1; ; try++ {
		last, err := runOnce(ctx, r.newJob(purpose, store), first, apply)
		lost, isLost := errors.AsType[lostError](err)
		switch {
		case !isLost || ctx.Err() != nil:
			return last, err
		case try == mostTries:
			return last, fmt.Errorf("the %s job failed %d times: %w", purpose, mostTries, lost)
		}
		r.Notify(fmt.Sprintf("the %s job failed, and starts again (try %d of %d): %s", purpose, try+1, mostTries, firstLine(lost.Error())))
		if err := pause(ctx, retryPause); err != nil {
			return last, err
		}
	}
}

func runOnce[T ingest.Task | engine.Solve](ctx context.Context, j job, first T, apply transform) (T, error) {
	building.Lock()
	p, s := beam.NewPipelineWithRoot()
	last := apply(s, beam.Create(s.Scope("Start"), first))
	beam.ParDo0(s.Scope("Deliver"), &deliverFn{Store: j.store, Name: j.file(resultFile)}, last)
	if j.greets() {
		greet := s.Scope("Greet")
		beam.ParDo0(greet, &deliverFn{Store: j.store, Name: j.file(greetingFile), Greeting: true}, beam.Impulse(greet))
	}
	building.Unlock()

	if err := j.execute(ctx, p); err != nil {
		return first, stageerror.Extract(err)
	}
	delivered, err := workdir.GetJSON[T](context.WithoutCancel(ctx), j.store, j.file(resultFile))
	if errors.Is(err, fs.ErrNotExist) {
		// A runner may report success for a job that someone cancelled.
		return first, fmt.Errorf("the %s job left no result: it was cancelled, or the workers see another work directory (%w)", j.purpose, err)
	}
	return delivered, err
}

func init() { beam.RegisterType(reflect.TypeFor[deliverFn]()) }

// deliverFn hands a job's last element back to the driver. As a greeting it hands over the worker's
// build instead. That is no DoFn of its own, because a worker of an earlier release must be able to
// answer: Flink waits for minutes on one that meets an unknown DoFn.
type deliverFn struct {
	Store    workdir.Store
	Name     string
	Greeting bool
}

func (fn *deliverFn) ProcessElement(ctx context.Context, last beam.T) error {
	if fn.Greeting {
		last = ownBuild()
	}
	return stageerror.Mark(fn.Store.WhileOwned(ctx, func(ctx context.Context) error {
		return workdir.PutJSON(ctx, fn.Store, fn.Name, last)
	}))
}
