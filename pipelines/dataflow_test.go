package pipelines

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	df "google.golang.org/api/dataflow/v1b3"
	"google.golang.org/api/option"
)

// waitOnMock waits for a job whose status requests get the given states in turn, then a cancellation.
func waitOnMock(t *testing.T, states ...string) (notes []string, requested string, err error) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var job df.Job
		switch {
		case r.Method == http.MethodPut && json.NewDecoder(r.Body).Decode(&job) == nil:
			requested = r.URL.Path + " " + job.RequestedState
			fmt.Fprint(w, "{}")
		case strings.HasSuffix(r.URL.Path, "/messages"):
			fmt.Fprint(w, `{"jobMessages": [{"messageText": "out of memory"}]}`)
		case len(states) == 0:
			cancel()
		default:
			if states[0] == "" {
				w.WriteHeader(http.StatusServiceUnavailable)
			}
			fmt.Fprintf(w, `{"currentState": "JOB_STATE_%s"}`, states[0])
			states = states[1:]
		}
	}))
	defer server.Close()
	service, err := df.NewService(ctx, option.WithEndpoint(server.URL), option.WithHTTPClient(server.Client()))
	require.NoError(t, err)
	err = dataflowJob{service, "p", "r", "42", time.Millisecond}.wait(ctx, func(note string) { notes = append(notes, note) })
	return notes, requested, err
}

func TestWaitingForDataflow(t *testing.T) {
	_, _, err := waitOnMock(t, "RUNNING", "", "DONE")
	require.NoError(t, err)

	_, _, err = waitOnMock(t, "FAILED")
	require.EqualError(t, err, "dataflow job 42 ended as JOB_STATE_FAILED\nout of memory")

	_, _, err = waitOnMock(t, "CANCELLED")
	require.ErrorContains(t, err, "JOB_STATE_CANCELLED")

	notes, requested, err := waitOnMock(t, "RUNNING")
	require.ErrorIs(t, err, context.Canceled)
	require.Equal(t, []string{"cancelled dataflow job 42"}, notes)
	require.Equal(t, "/v1b3/projects/p/locations/r/jobs/42 JOB_STATE_CANCELLED", requested)
}
