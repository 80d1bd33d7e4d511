package pipelines

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"strconv"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/metrics"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/exec"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // It alone needs no server; see executeDirect.
)

// The runners.
const (
	Direct   = "direct"
	Prism    = "prism"
	Flink    = "flink"
	Dataflow = "dataflow"
)

// Runner runs the jobs of one solve. Runners other than Direct read Beam's own flags.
type Runner struct {
	Name     string
	Notify   func(message string) // hears of remote jobs; must not be nil
	Jobs     int                  // started so far
	Counters map[string]int64     // Beam's counters, added up over the jobs that reported them
}

// Remote reports whether stages may run in other processes.
func (r *Runner) Remote() bool { return r.Name != Direct }

// Check reports a Beam option that the runner needs and lacks.
func (r *Runner) Check() error {
	if r.Remote() && !beam.Initialized() {
		return fmt.Errorf("the %s runner needs beam.Init to be called first", r.Name)
	}
	if r.Remote() && *jobopts.Async {
		return errors.New("--async cannot work, because each job starts from the result of the one before")
	}
	// Without these, Beam would look for defaults in the cloud.
	for _, name := range map[string][]string{Flink: {"endpoint"}, Dataflow: {"project", "region", "staging_location"}}[r.Name] {
		if beamOption(name) == "" {
			return fmt.Errorf("--runner %s needs --%s", r.Name, name)
		}
	}
	return nil
}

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
	return min(2*workers, 256) // keys are hashed to workers, so one each would leave some idle
}

func (r *Runner) execute(ctx context.Context, p *beam.Pipeline, id string) error {
	if !r.Remote() {
		return r.executeDirect(ctx, p)
	}
	name := "augmatch-" + id
	if *jobopts.JobName != "" {
		name = *jobopts.JobName + "-" + id
	}
	if r.Name == Dataflow {
		return r.executeDataflow(ctx, p, name)
	}
	return r.executePortable(ctx, p, name)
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
		if counter.Namespace() == "augmatch" {
			if r.Counters == nil {
				r.Counters = map[string]int64{}
			}
			r.Counters[counter.Name()] += counter.Result()
		}
	}
}

// workerBinary returns the program that containers are to run: by default this one, where it
// fits them. Beam would otherwise run go build for every job.
func workerBinary() (string, error) {
	if *jobopts.WorkerBinary != "" {
		return *jobopts.WorkerBinary, nil
	}
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		return "", errors.New("workers run on Linux: build this program with GOOS=linux for their processor, and pass it as --worker_binary")
	}
	return os.Executable()
}
