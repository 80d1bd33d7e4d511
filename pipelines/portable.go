package pipelines

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/metricsx"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/extworker"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/runnerlib"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/structpb"
)

// This file submits to a job server: Flink's, or Prism. It stands in for Beam's universal
// runner, which never reveals a job's id and so cannot stop it.

const dialTimeout = 30 * time.Second

// ownPrism starts Prism in this process, once.
var ownPrism = sync.OnceValues(func() (jobpb.JobServiceClient, error) {
	return prism.CreateJobServer(context.Background(), prism.Options{})
})

// ownWorkers starts the pool of workers inside this process, once. It never stops, because
// Prism panics if a job that was just cancelled finds its pool gone.
var ownWorkers = sync.OnceValues(func() (*extworker.Loopback, error) {
	return extworker.StartLoopback(context.Background(), 0)
})

func connect(ctx context.Context) (client jobpb.JobServiceClient, hangUp func() error, err error) {
	if *jobopts.Endpoint == "" {
		client, err = ownPrism()
		return client, func() error { return nil }, err
	}
	connection, err := grpcx.Dial(ctx, *jobopts.Endpoint, dialTimeout)
	if err != nil {
		return nil, nil, fmt.Errorf("no job server answers at %s: %w", *jobopts.Endpoint, err)
	}
	return jobpb.NewJobServiceClient(connection), connection.Close, nil
}

func (r *Runner) executePortable(ctx context.Context, p *beam.Pipeline, name string) (err error) {
	// Submitting runs to its end, so that there is always an id to report.
	caller := ctx
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()

	client, hangUp, err := connect(caller)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, hangUp()) }()
	options := &runnerlib.JobOptions{
		Name: name, Experiments: jobopts.GetExperiments(), Parallelism: *jobopts.Parallelism, RetainDocker: *jobopts.RetainDockerContainers,
		Loopback: jobopts.IsLoopback() || *jobopts.EnvironmentType == "" && *jobopts.Endpoint == "",
	}
	if r.Name == Prism {
		options.Experiments = append(options.Experiments, "prism_disable_sdf_split")
	}
	urn, config := jobopts.GetEnvironmentUrn(ctx), jobopts.GetEnvironmentConfig
	if options.Loopback {
		workers, err := ownWorkers()
		if err != nil {
			return err
		}
		urn, config = graphx.URNEnvExternal, workers.EnvironmentConfig
	}
	model, err := translate(ctx, p, urn, config)
	if err != nil {
		return err
	}
	if r.Name == Flink && !options.Loopback {
		client = processPerSlot{client, max(1, options.Parallelism)}
	}
	id, err := submit(ctx, client, model, options)
	if err != nil {
		return err
	}
	if *jobopts.Endpoint != "" {
		r.Notify(fmt.Sprintf("started %s job %s", r.Name, id))
	}

	ended := make(chan error, 1)
	go func() { ended <- runnerlib.WaitForCompletion(ctx, client, id) }()
	select {
	case err := <-ended:
		if err != nil {
			return err
		}
	case <-caller.Done():
		r.stopPortable(ctx, client, id, ended)
		return caller.Err()
	}

	// The result does not depend on the counters, which some runners fail to give.
	if response, err := client.GetJobMetrics(ctx, &jobpb.GetJobMetricsRequest{JobId: id}); err == nil {
		r.count(*metricsx.FromMonitoringInfos(model, response.GetMetrics().GetAttempted(), response.GetMetrics().GetCommitted()))
	}
	return nil
}

func translate(ctx context.Context, p *beam.Pipeline, urn string, config func(context.Context) string) (*pipepb.Pipeline, error) {
	building.Lock()
	defer building.Unlock()
	edges, _, err := p.Build()
	if err != nil {
		return nil, err
	}
	environment, err := graphx.CreateEnvironment(ctx, urn, config)
	if err != nil {
		return nil, err
	}
	return graphx.Marshal(edges, &graphx.Options{Environment: environment, PipelineResourceHints: jobopts.GetPipelineResourceHints()})
}

// processPerSlot has Flink start a worker for each slot, and not one for a whole task manager, whose
// slots would take turns under a memory limit. Beam's Go options have no field for that.
type processPerSlot struct {
	jobpb.JobServiceClient
	slots int
}

func (c processPerSlot) Prepare(ctx context.Context, request *jobpb.PrepareJobRequest, options ...grpc.CallOption) (*jobpb.PrepareJobResponse, error) {
	request.PipelineOptions.Fields["beam:option:sdk_worker_parallelism:v1"] = structpb.NewNumberValue(float64(c.slots))
	return c.JobServiceClient.Prepare(ctx, request, options...)
}

// runsInPlace reports whether the workers have the program already, so that none need be staged.
func runsInPlace(options *runnerlib.JobOptions) bool {
	return options.Loopback || strings.EqualFold(*jobopts.EnvironmentType, "process") && *jobopts.WorkerBinary == ""
}

func submit(ctx context.Context, client jobpb.JobServiceClient, model *pipepb.Pipeline, options *runnerlib.JobOptions) (id string, err error) {
	binary := os.DevNull
	if !runsInPlace(options) {
		if binary, err = workerBinary(); err != nil {
			return "", err
		}
	}
	if err := runnerlib.UpdateGoEnvironmentWorker(binary, model); err != nil {
		return "", err
	}
	building.Lock()
	preparation, artifacts, token, err := runnerlib.Prepare(ctx, client, model, options)
	building.Unlock()
	if err != nil {
		return "", err
	}
	if token, err = runnerlib.Stage(ctx, preparation, artifacts, binary, token); err != nil {
		return "", err
	}
	return runnerlib.Submit(ctx, client, preparation, token)
}

// stopPortable stops a job through its workers, and waits for its end. The job server's own Cancel
// comes last, because Flink's only ends the server's wait, and then reports a running job as cancelled.
func (r *Runner) stopPortable(ctx context.Context, client jobpb.JobServiceClient, id string, ended <-chan error) {
	waiting, cancel := context.WithTimeout(ctx, stopTimeout)
	defer cancel()
	r.haltWorkers(waiting)
	select {
	case <-ended:
		if hasStopped(waiting, client, id) {
			r.Notify(fmt.Sprintf("%s job %s has stopped", r.Name, id))
			return
		}
	case <-waiting.Done():
	}

	cancelling, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	_, _ = client.Cancel(cancelling, &jobpb.CancelJobRequest{JobId: id}) // its answer proves nothing
	r.Notify(fmt.Sprintf("%s job %s has not been seen to stop; its workers stop when they next look at the work directory", r.Name, id))
}

// hasStopped tells a job's end from a lost connection.
func hasStopped(ctx context.Context, client jobpb.JobServiceClient, id string) bool {
	event, err := client.GetState(ctx, &jobpb.GetJobStateRequest{JobId: id})
	return err == nil && (event.GetState() == jobpb.JobState_FAILED || event.GetState() == jobpb.JobState_DONE)
}
