package pipelines

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/metrics"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/exec"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // It alone needs no server; see executeDirect.

	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/store/workdir"
)

// The runners.
const (
	Direct   = "direct"
	Prism    = "prism"
	Flink    = "flink"
	Spark    = "spark"
	Dataflow = "dataflow"
)

// Runner runs the jobs of one solve. Runners other than Direct read Beam's own flags.
type Runner struct {
	Name     string
	Notify   func(message string) // is told of remote jobs; must not be nil
	Warn     func(message string) // is told of settings that may cost money, if not nil
	Jobs     int                  // started so far
	Counters map[string]int64     // Beam's counters, added up over the jobs that reported them
	Lease    *workdir.Lease       // on the work directory, through which remote workers are stopped

	dataflow *dataflowService
}

// Remote reports whether stages may run in other processes.
func (r *Runner) Remote() bool { return r.Name != Direct }

// OnCluster reports whether the runner's workers are on machines of their own.
func OnCluster(runner string) bool { return runner == Flink || runner == Spark || runner == Dataflow }

func beamOption(name string) string { return flag.Lookup(name).Value.String() }

// Shards returns into how many shards a stage should spread. The direct runner has one
// thread, so there a single shard uses goroutines instead.
func (r *Runner) Shards() int {
	if !r.Remote() {
		return 1
	}
	workers := 2
	for _, name := range []string{"parallelism", "num_workers", "max_num_workers"} {
		if count, err := strconv.Atoi(beamOption(name)); err == nil {
			workers = max(workers, count)
		}
	}
	return min(2*workers, 256) // two each even out shards of unequal work
}

// slots returns how many workers Flink hashes keys to, or 0 on the runners that balance by themselves.
func (r *Runner) slots() int {
	if r.Name != Flink {
		return 0
	}
	return max(0, *jobopts.Parallelism)
}

// mostShuffles returns how many a job should have. Flink holds network buffers for all of them at
// once, and 12 fit its stock settings on 16 slots. Spark's jobs are as cheap. Dataflow starts
// machines for every job, so there they are better long.
func (r *Runner) mostShuffles() int {
	if r.Name == Flink || r.Name == Spark {
		return 12
	}
	return math.MaxInt
}

// job is one submission to the runner.
type job struct {
	*Runner
	number  int
	purpose string
	store   workdir.Store
}

func (r *Runner) newJob(purpose string, store workdir.Store) job {
	r.Jobs++
	return job{r, r.Jobs, purpose, store}
}

func (j job) name() string {
	return fmt.Sprintf("%s-%s-%d-%s", cmp.Or(*jobopts.JobName, "augmatch"), j.store.Token, j.number, j.purpose)
}

// The files through which a job's workers tell the driver of it.
const (
	greetingFile = "greeting"
	resultFile   = "result"
	reportFile   = "report"
)

func (j job) file(kind string) string {
	return fmt.Sprintf("%s%s-%s-%d", ingest.ScratchPrefix, kind, j.store.Token, j.number)
}

// greets reports whether a worker is to show that the job has begun. A job server does not tell.
func (j job) greets() bool { return j.Remote() && j.Name != Dataflow && !inLoopback() }

func (j job) execute(ctx context.Context, p *beam.Pipeline) error {
	switch j.Name {
	case Direct:
		return j.executeDirect(ctx, p)
	case Dataflow:
		return j.executeDataflow(ctx, p, j.name(), j.store.Dir)
	default:
		return j.executePortable(ctx, p)
	}
}

// executeDirect is direct.Execute without its logging and its use of global flags. The runner
// is deprecated in favour of Prism, but Prism listens on every interface without authentication.
func (r *Runner) executeDirect(ctx context.Context, p *beam.Pipeline) error {
	building.Lock()
	plan, err := compile(p)
	building.Unlock()
	if err != nil {
		return err
	}
	ctx = metrics.SetBundleID(ctx, Direct)
	if err := plan.Execute(ctx, "", exec.DataContext{}); err != nil {
		return errors.Join(err, ctx.Err())
	}
	r.count(metrics.ResultsExtractor(ctx))
	return plan.Down(ctx)
}

func compile(p *beam.Pipeline) (*exec.Plan, error) {
	edges, _, err := p.Build()
	if err != nil {
		return nil, err
	}
	return direct.Compile(edges)
}

func (r *Runner) count(results metrics.Results) {
	for _, counter := range results.AllMetrics().Counters() {
		r.addCounter(counter.Namespace(), counter.Name(), counter.Result())
	}
}

func (r *Runner) addCounter(namespace, name string, value int64) {
	if namespace != "augmatch" {
		return
	}
	if r.Counters == nil {
		r.Counters = map[string]int64{}
	}
	r.Counters[name] += value
}

// stopTimeout is how long an interrupted run waits for its job to stop.
const stopTimeout = 20 * time.Second

// haltWorkers has the workers fail at their next look at the work directory.
func (r *Runner) haltWorkers(ctx context.Context) {
	if r.Lease != nil {
		_ = r.Lease.Halt(ctx) // if this fails, they stop when the lease ends
	}
}

func pause(ctx context.Context, length time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(length):
		return nil
	}
}
