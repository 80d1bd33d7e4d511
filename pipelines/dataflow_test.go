package pipelines

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/fsouza/fake-gcs-server/fakestorage"
	"github.com/stretchr/testify/require"
	df "google.golang.org/api/dataflow/v1b3"

	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/blob/cloudtest"
	"example.com/augmatch/internal/store/workdir"
)

const dataflowDir workdir.Dir = "gs://b/work"

// mockDataflow answers status requests with its states in turn, and then keeps to the last. The
// state "" is an outage, of every request.
type mockDataflow struct {
	cloud *cloudtest.Cloud
	url   string

	mu        sync.Mutex
	states    []string
	polled    func()
	created   []*df.Job
	cancelled []string
}

func (m *mockDataflow) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	m.mu.Lock()
	defer m.mu.Unlock()
	job := new(df.Job)
	_ = json.NewDecoder(r.Body).Decode(job) // most requests have no body
	switch {
	case r.Method == http.MethodPost:
		m.created = append(m.created, job)
		fmt.Fprintf(w, `{"id": "job%d"}`, len(m.created))
	case r.Method == http.MethodPut && m.states[0] != "":
		m.cancelled = append(m.cancelled, path.Base(r.URL.Path)+" "+job.RequestedState)
		fmt.Fprint(w, "{}")
	case strings.HasSuffix(r.URL.Path, "/messages"):
		fmt.Fprint(w, `{"jobMessages": [{"messageText": "out of memory"}]}`)
	case strings.HasSuffix(r.URL.Path, "/metrics"):
		fmt.Fprint(w, `{"metrics": [
			{"name": {"name": "rounds", "context": {"namespace": "augmatch"}}, "scalar": 3},
			{"name": {"name": "rounds", "context": {"namespace": "augmatch", "tentative": "true"}}, "scalar": 4},
			{"name": {"name": "ElementCount"}, "scalar": 5}]}`)
	default:
		m.answerPoll(w)
	}
}

func (m *mockDataflow) answerPoll(w http.ResponseWriter) {
	if m.states[0] == "" {
		w.WriteHeader(http.StatusServiceUnavailable)
	}
	fmt.Fprintf(w, `{"currentState": "JOB_STATE_%s"}`, m.states[0])
	if len(m.states) > 1 {
		m.states = m.states[1:]
	}
	if m.polled != nil {
		m.polled()
	}
}

const workerProgram = "stands for a large binary"

// setFlag sets one of Beam's options until the test ends.
func setFlag(t *testing.T, name, value string) {
	t.Helper()
	before := beamOption(name)
	require.NoError(t, flag.Set(name, value))
	t.Cleanup(func() { require.NoError(t, flag.Set(name, before)) })
}

func startDataflow(t *testing.T, states ...string) *mockDataflow {
	t.Helper()
	m := &mockDataflow{cloud: cloudtest.Start(t, nil), states: states}
	server := httptest.NewServer(m)
	t.Cleanup(server.Close)
	m.url = server.URL

	binary := filepath.Join(t.TempDir(), "worker")
	require.NoError(t, os.WriteFile(binary, []byte(workerProgram), 0o600))
	for name, value := range map[string]string{"project": "p", "region": "r", "staging_location": "gs://b/staging", "worker_binary": binary} {
		setFlag(t, name, value)
	}
	Init(false)
	return m
}

func (m *mockDataflow) runner(t *testing.T, patience time.Duration) *Runner {
	t.Helper()
	service, err := newDataflowClient(t.Context(), m.url)
	require.NoError(t, err)
	connection := &dataflowService{jobs: service.Projects.Locations.Jobs, poll: time.Millisecond, patience: patience}
	return &Runner{Name: Dataflow, Notify: func(string) {}, dataflow: connection}
}

func runOnDataflow(ctx context.Context, r *Runner) error {
	p, s := beam.NewPipelineWithRoot()
	beam.Impulse(s)
	return r.newJob("solve", workdir.Store{Dir: dataflowDir, Token: "t"}).execute(ctx, p)
}

func TestDataflowJobsShareOneStagedBinaryAndReportCounters(t *testing.T) {
	m := startDataflow(t, "RUNNING", "DONE")
	r := m.runner(t, time.Hour)
	for range 3 {
		require.NoError(t, runOnDataflow(t.Context(), r))
	}
	require.Equal(t, map[string]int64{"rounds": 9}, r.Counters)

	objects := m.cloud.Objects(t)
	binaries := slices.DeleteFunc(objects, func(o fakestorage.ObjectAttrs) bool { return o.Size != int64(len(workerProgram)) })
	require.Len(t, binaries, 1)

	require.Len(t, m.created, 3)
	for _, job := range m.created {
		worker := job.Environment.WorkerPools[0].Packages[0]
		require.Equal(t, "gs://b/"+binaries[0].Name, worker.Location)
		require.Equal(t, string(hexHash([]byte(workerProgram))), worker.Sha256)

		var settings struct {
			Options struct{ PipelineURL, PipelineProtoHash string }
		}
		require.NoError(t, json.Unmarshal(job.Environment.SdkPipelineOptions, &settings))
		model, err := blob.Read(t.Context(), settings.Options.PipelineURL, nil)
		require.NoError(t, err)
		require.Contains(t, string(model), worker.Location)
		require.Equal(t, string(hexHash(model)), settings.Options.PipelineProtoHash)
	}
}

func TestADataflowJobOutlastsFailedPolls(t *testing.T) {
	m := startDataflow(t, append(make([]string, 100), "DONE")...)
	require.NoError(t, runOnDataflow(t.Context(), m.runner(t, time.Hour)))
	require.Empty(t, m.cancelled)
}

func TestAFailedDataflowJobGivesItsCause(t *testing.T) {
	err := runOnDataflow(t.Context(), startDataflow(t, "FAILED").runner(t, time.Hour))
	require.EqualError(t, err, "dataflow job job1 ended as JOB_STATE_FAILED\nout of memory")
}

func TestAnInterruptCancelsTheDataflowJob(t *testing.T) {
	m := startDataflow(t, "RUNNING")
	ctx, cancel := context.WithCancel(t.Context())
	m.polled = cancel
	require.ErrorIs(t, runOnDataflow(ctx, m.runner(t, time.Hour)), context.Canceled)
	require.Equal(t, []string{"job1 JOB_STATE_CANCELLED"}, m.cancelled)
}

func TestTheNextRunStopsADataflowJobThatWasOutOfReach(t *testing.T) {
	m := startDataflow(t, "")
	require.ErrorContains(t, runOnDataflow(t.Context(), m.runner(t, 0)), "503")
	require.Empty(t, m.cancelled)

	m.states = []string{"RUNNING"}
	for range 2 {
		require.NoError(t, m.runner(t, 0).StopAbandoned(t.Context(), dataflowDir))
		require.Equal(t, []string{"job1 JOB_STATE_CANCELLED"}, m.cancelled)
	}
}
