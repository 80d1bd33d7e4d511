//go:build linux

package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/runnerlib"
	"github.com/stretchr/testify/require"
	df "google.golang.org/api/dataflow/v1b3"
	"google.golang.org/protobuf/proto"

	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/blob/cloudtest"
)

// dataflowOnPrism stands for the service: it runs each job's staged pipeline with its staged binary.
// Its first answer is lost, and it refuses a repeated request.
type dataflowOnPrism struct {
	prism jobpb.JobServiceClient
	dir   string

	mu   sync.Mutex
	jobs []*df.Job
	errs []error
}

func (d *dataflowOnPrism) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	d.mu.Lock()
	defer d.mu.Unlock()
	_, id, _ := strings.Cut(r.URL.Path, "/jobs/")
	known := slices.IndexFunc(d.jobs, func(job *df.Job) bool { return job.Id == id })
	switch {
	case r.Method == http.MethodPost:
		d.create(w, r)
	case id == "":
		_ = json.NewEncoder(w).Encode(df.ListJobsResponse{Jobs: d.jobs})
	case known >= 0:
		_ = json.NewEncoder(w).Encode(d.jobs[known])
	default:
		http.NotFound(w, r)
	}
}

func (d *dataflowOnPrism) create(w http.ResponseWriter, r *http.Request) {
	job := new(df.Job)
	if err := json.NewDecoder(r.Body).Decode(job); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	if slices.ContainsFunc(d.jobs, func(other *df.Job) bool { return other.ClientRequestId == job.ClientRequestId }) {
		w.WriteHeader(http.StatusConflict)
		return
	}

	job.Id, job.CurrentState = fmt.Sprint("job", len(d.jobs)+1), "JOB_STATE_DONE"
	if err := d.run(r.Context(), job); err != nil {
		job.CurrentState = "JOB_STATE_FAILED"
		d.errs = append(d.errs, err)
	}
	if d.jobs = append(d.jobs, job); len(d.jobs) == 1 {
		w.WriteHeader(http.StatusBadGateway)
		return
	}
	_ = json.NewEncoder(w).Encode(job)
}

func (d *dataflowOnPrism) run(ctx context.Context, job *df.Job) error {
	var settings struct {
		Options struct{ PipelineURL, PipelineProtoHash string }
	}
	if err := json.Unmarshal(job.Environment.SdkPipelineOptions, &settings); err != nil {
		return err
	}
	staged, err := readStaged(ctx, settings.Options.PipelineURL, settings.Options.PipelineProtoHash)
	if err != nil {
		return err
	}
	model := new(pipepb.Pipeline)
	if err := proto.Unmarshal(staged, model); err != nil {
		return err
	}
	for _, environment := range model.GetComponents().GetEnvironments() {
		if err := d.replaceContainer(ctx, environment, job); err != nil {
			return err
		}
	}

	preparation, _, token, err := runnerlib.Prepare(ctx, d.prism, model, &runnerlib.JobOptions{Name: job.Name})
	if err != nil {
		return err
	}
	id, err := runnerlib.Submit(ctx, d.prism, preparation, token)
	if err != nil {
		return err
	}
	return runnerlib.WaitForCompletion(ctx, d.prism, id)
}

// bootScript starts a worker as the boot loader in Beam's container does. Prism quotes the id.
const bootScript = `#!/bin/sh
endpoint=${2#*=}
exec "$WORKER" --worker=true "$(echo "$1" | tr -d "'")" --logging_endpoint="$endpoint" --control_endpoint="$endpoint" --semi_persist_dir=/tmp 2>/dev/null
`

// replaceContainer has an environment run the binary that it names, as a process.
func (d *dataflowOnPrism) replaceContainer(ctx context.Context, environment *pipepb.Environment, job *df.Job) error {
	var artifact pipepb.ArtifactUrlPayload
	if err := proto.Unmarshal(environment.GetDependencies()[0].GetTypePayload(), &artifact); err != nil {
		return err
	}
	binary, err := readStaged(ctx, artifact.GetUrl(), artifact.GetSha256())
	if err != nil {
		return err
	}

	path := filepath.Join(d.dir, job.Id)
	environment.Urn, environment.Dependencies = graphx.URNEnvProcess, nil
	environment.Payload, err = proto.Marshal(&pipepb.ProcessPayload{
		Command: path + "-boot",
		Env:     map[string]string{asCommand: "1", "WORKER": path + "-worker", "PIPELINE_OPTIONS_FILE": path + "-options"},
	})
	return errors.Join(err,
		os.WriteFile(path+"-boot", []byte(bootScript), 0o700),
		os.WriteFile(path+"-worker", binary, 0o700),
		os.WriteFile(path+"-options", job.Environment.SdkPipelineOptions, 0o600))
}

func readStaged(ctx context.Context, url, hash string) ([]byte, error) {
	data, err := blob.Read(ctx, url, nil)
	if err == nil && fmt.Sprintf("%x", sha256.Sum256(data)) != hash {
		err = fmt.Errorf("%s does not have the job's hash", url)
	}
	return data, err
}

func TestWhatIsSentToDataflowSolves(t *testing.T) {
	graph := generated(t, "geometric", 1500, 70000)
	want := succeed(t, "solve", graph)
	cloud := cloudtest.Start(t, map[string]string{"g.txt": contentOf(t, graph)})
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.DiscardHandler))
	runner, err := prism.CreateJobServer(t.Context(), prism.Options{})
	require.NoError(t, err)

	service, routes := &dataflowOnPrism{prism: runner, dir: t.TempDir()}, http.NewServeMux()
	routes.Handle("/v1b3/", service)
	routes.Handle("/", cloud)
	routes.HandleFunc("GET /storage/v1/b/b", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"name": "b", "softDeletePolicy": {"retentionDurationSeconds": "604800", "effectiveTime": "2025-01-01T00:00:00Z"}}`)
	})
	server := httptest.NewServer(routes)
	defer server.Close()

	cmd := process(t, strings.Fields("solve gs://b/g.txt --work-dir gs://b/work --runner dataflow --project p --region r "+
		"--staging_location gs://b/staging --num_workers 3 --dataflow_endpoint "+server.URL)...)
	cmd.Env = append(cmd.Env, "STORAGE_EMULATOR_HOST="+server.URL)
	got := runToEnd(cmd)

	service.mu.Lock()
	defer service.mu.Unlock()
	require.Empty(t, service.errs)
	require.True(t, want == got.require(t, exitDone).stdout, "the runners differ")
	require.Equal(t, 1, strings.Count(got.stderr, "gs://b has soft delete on"))
	require.Equal(t, len(service.jobs), strings.Count(got.stderr, "started dataflow job"))
	require.LessOrEqual(t, len(service.jobs), 4)
	for _, job := range service.jobs {
		require.Equal(t, "AUTOSCALING_ALGORITHM_NONE", job.Environment.WorkerPools[0].AutoscalingSettings.Algorithm)
	}
}
