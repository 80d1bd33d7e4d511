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

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/envelope"
	"example.com/augmatch/internal/store/ingest"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/transforms"
)

// Ingest turns a job's files into edge blocks. That takes one Beam job, and one more whenever
// a file turns out to need a single reader.
func (r *Runner) Ingest(ctx context.Context, job ingest.Job) (ingest.Graph, error) {
	for {
		state, err := run(ctx, r, "ingest", job.Shelf, job, ingest.State{}, transforms.Ingest)
		if err != nil || len(state.Unsplit) == 0 {
			return state.Graph, err
		}
		job.Unsplit = state.Unsplit
	}
}

// Advance runs one job: a single step if brief, and otherwise as many as suit the runner.
func (r *Runner) Advance(ctx context.Context, job engine.Job, state engine.State, brief bool) (engine.State, error) {
	step, steps := transforms.Step, r.stepsPerJob()
	if brief {
		steps = 1
	}
	if job.IsSingle() {
		step, steps = transforms.SingleStep, 1
	} else if job.Method == engine.Paper {
		step = transforms.PaperStep
	}
	return run(ctx, r, "solve", job.Shelf, job, state, func(s beam.Scope, state beam.PCollection) beam.PCollection {
		for i := range steps {
			state = step(s.Scope(fmt.Sprintf("Step%d", i+1)), state)
		}
		return state
	})
}

// building guards Beam's registries, which pipelines share.
var building sync.Mutex

func run[Job, State any](ctx context.Context, r *Runner, purpose string, shelf workdir.Shelf, job Job, state State,
	stages func(beam.Scope, beam.PCollection) beam.PCollection,
) (State, error) {
	data, err := envelope.Envelope[Job, State]{Job: job, State: state}.Close()
	if err != nil {
		return state, err
	}
	r.Jobs++
	result := fmt.Sprintf("%sresult-%s-%d", ingest.ScratchPrefix, shelf.Token, r.Jobs)
	building.Lock()
	p, s := beam.NewPipelineWithRoot()
	beam.ParDo0(s.Scope("Deliver"), &deliverFn{shelf, result}, stages(s, beam.ParDo(s.Scope("Start"), &startFn{data}, beam.Impulse(s))))
	building.Unlock()
	if err := r.execute(ctx, p, fmt.Sprintf("%s-%d-%s", shelf.Token, r.Jobs, purpose)); err != nil {
		return state, envelope.Unseal(err)
	}
	// A runner may report success for a job that someone cancelled.
	if data, err = envelope.Results.Get(context.WithoutCancel(ctx), shelf, result); errors.Is(err, fs.ErrNotExist) {
		return state, fmt.Errorf("the %s job left no result: it was cancelled, or the workers see another work directory (%w)", purpose, err)
	} else if err != nil {
		return state, err
	}
	e, err := envelope.Open[Job, State](data)
	return e.State, err
}

func init() {
	beam.RegisterType(reflect.TypeFor[startFn]())
	beam.RegisterType(reflect.TypeFor[deliverFn]())
}

// startFn emits the first envelope.
type startFn struct{ Envelope []byte }

func (fn *startFn) ProcessElement([]byte) []byte { return fn.Envelope }

// deliverFn hands the last envelope back to the driver.
type deliverFn struct {
	Shelf workdir.Shelf
	Name  string
}

func (fn *deliverFn) ProcessElement(ctx context.Context, data []byte) error {
	return envelope.Seal(envelope.Results.Put(ctx, fn.Shelf, fn.Name, data))
}
