package pipelines

import (
	"context"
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

// This file submits to a job server: Flink's, Spark's, or Prism. It stands in for Beam's universal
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

// inLoopback reports whether the workers run inside this process.
func inLoopback() bool {
	return jobopts.IsLoopback() || *jobopts.EnvironmentType == "" && *jobopts.Endpoint == ""
}

func connect(ctx context.Context) (client jobpb.JobServiceClient, hangUp func(), err error) {
	if *jobopts.Endpoint == "" {
		client, err = ownPrism()
		return client, func() {}, err
	}
	connection, err := grpcx.Dial(ctx, *jobopts.Endpoint, dialTimeout)
	if err != nil {
		return nil, nil, fmt.Errorf("no job server answers at %s: %w", *jobopts.Endpoint, err)
	}
	return jobpb.NewJobServiceClient(connection), func() { _ = connection.Close() }, nil
}

func (j job) executePortable(ctx context.Context, p *beam.Pipeline) error {
	// Submitting runs to its end, so that there is always an id to report.
	caller := ctx
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()

	model, err := j.translate(ctx, p)
	if err != nil {
		return err
	}
	client, hangUp, err := connect(caller)
	if err != nil && j.number > 1 {
		return lostError{err}
	}
	if err != nil {
		return err
	}
	defer hangUp()
	id, err := j.submit(ctx, client, model)
	if err != nil {
		return err
	}
	if *jobopts.Endpoint != "" {
		j.Notify(fmt.Sprintf("started %s job %s", j.Name, id))
	}

	running := &submitted{job: j, id: id, client: client}
	ended := make(chan error, 1)
	go func() { ended <- running.await(ctx) }()
	if err := running.waitOrStop(caller, ended); err != nil {
		return err
	}

	// The result does not depend on the counters, which some runners fail to give.
	asking, cancel := context.WithTimeout(caller, dialTimeout)
	defer cancel()
	if response, err := client.GetJobMetrics(asking, &jobpb.GetJobMetricsRequest{JobId: id}); err == nil {
		j.count(*metricsx.FromMonitoringInfos(model, response.GetMetrics().GetAttempted(), response.GetMetrics().GetCommitted()))
	}
	return nil
}

func (j job) translate(ctx context.Context, p *beam.Pipeline) (*pipepb.Pipeline, error) {
	building.Lock()
	defer building.Unlock()
	edges, _, err := p.Build()
	if err != nil {
		return nil, err
	}
	environment, err := j.environment(ctx)
	if err != nil {
		return nil, err
	}
	return graphx.Marshal(edges, &graphx.Options{Environment: environment, PipelineResourceHints: jobopts.GetPipelineResourceHints()})
}

// environment says how the runner is to start workers.
func (j job) environment(ctx context.Context) (*pipepb.Environment, error) {
	if inLoopback() {
		workers, err := ownWorkers()
		if err != nil {
			return nil, err
		}
		return graphx.CreateEnvironment(ctx, graphx.URNEnvExternal, workers.EnvironmentConfig)
	}
	environment, err := graphx.CreateEnvironment(ctx, jobopts.GetEnvironmentUrn(ctx), jobopts.GetEnvironmentConfig)
	if err != nil || environment.GetUrn() != graphx.URNEnvProcess {
		return environment, err
	}
	return environment, j.giveOrders(environment)
}

// onFlink adds the options that Beam's Go SDK has no field for.
type onFlink struct{ jobpb.JobServiceClient }

func (c onFlink) Prepare(ctx context.Context, request *jobpb.PrepareJobRequest, options ...grpc.CallOption) (*jobpb.PrepareJobResponse, error) {
	for name, value := range map[string]*structpb.Value{
		// One worker serves all the slots of a task manager, so that they share its cache and its memory.
		"sdk_worker_parallelism": structpb.NewNumberValue(1),

		// A job is stopped by failing its DoFns, which a cluster's restart strategy would repeat for
		// ever. Only a DataStream job can opt out of that.
		"use_data_stream_for_batch":   structpb.NewBoolValue(true),
		"number_of_execution_retries": structpb.NewNumberValue(0),

		// With one key group a slot, a key's slot follows from its hash alone.
		"max_parallelism": structpb.NewNumberValue(float64(*jobopts.Parallelism)),
	} {
		request.PipelineOptions.Fields["beam:option:"+name+":v1"] = value
	}
	return c.JobServiceClient.Prepare(ctx, request, options...)
}

// runsInPlace reports whether the workers have the program already, so that none need be staged.
func runsInPlace() bool {
	return inLoopback() || strings.EqualFold(*jobopts.EnvironmentType, "process") && *jobopts.WorkerBinary == ""
}

func (j job) submit(ctx context.Context, client jobpb.JobServiceClient, model *pipepb.Pipeline) (id string, err error) {
	binary := os.DevNull
	if !runsInPlace() {
		if binary, err = workerBinary(); err != nil {
			return "", err
		}
	}
	if err := runnerlib.UpdateGoEnvironmentWorker(binary, model); err != nil {
		return "", err
	}

	options := &runnerlib.JobOptions{
		Name: j.name(), Experiments: jobopts.GetExperiments(), Parallelism: *jobopts.Parallelism,
		RetainDocker: *jobopts.RetainDockerContainers, Loopback: inLoopback(),
	}
	switch j.Name {
	case Prism:
		options.Experiments = append(options.Experiments, "prism_disable_sdf_split")
	case Flink:
		client = onFlink{client}
	}

	building.Lock()
	preparation, artifacts, token, err := runnerlib.Prepare(ctx, client, model, options)
	building.Unlock()
	if err == nil {
		token, err = runnerlib.Stage(ctx, preparation, artifacts, binary, token)
	}
	if err == nil {
		id, err = runnerlib.Submit(ctx, client, preparation, token)
	}
	if err != nil {
		return "", lostError{fmt.Errorf("the job server did not take the job: %s", strings.Join(strings.Fields(err.Error()), " "))}
	}
	return id, nil
}
