package pipelines

import (
	"context"
	"errors"
	"net"
	"sync/atomic"
	"testing"

	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/stage/stageerror"
	"example.com/augmatch/internal/store/workdir"
)

// brokenServer takes no job. For one that it had, it sends a trace, drops the stream, and fails the first poll.
type brokenServer struct {
	jobpb.UnimplementedJobServiceServer
	trace string
	last  jobpb.JobState_Enum // none for a job that it has forgotten
	polls atomic.Int32
}

func (s *brokenServer) GetMessageStream(_ *jobpb.JobMessagesRequest, stream jobpb.JobService_GetMessageStreamServer) error {
	message := &jobpb.JobMessage{MessageText: s.trace, Importance: jobpb.JobMessage_JOB_MESSAGE_DEBUG}
	return errors.Join(stream.Send(&jobpb.JobMessagesResponse{Response: &jobpb.JobMessagesResponse_MessageResponse{MessageResponse: message}}), net.ErrClosed)
}

func (s *brokenServer) GetState(context.Context, *jobpb.GetJobStateRequest) (*jobpb.JobStateEvent, error) {
	switch {
	case s.polls.Add(1) == 1:
		return nil, status.Error(codes.Unavailable, "dropped")
	case s.last == jobpb.JobState_UNSPECIFIED:
		return nil, status.Error(codes.NotFound, "unknown")
	default:
		return &jobpb.JobStateEvent{State: s.last}, nil
	}
}

func serve(t *testing.T, broken *brokenServer) {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	server := grpc.NewServer()
	jobpb.RegisterJobServiceServer(server, broken)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
	setFlag(t, "endpoint", listener.Addr().String())
}

func awaitOn(t *testing.T, broken *brokenServer) error {
	t.Helper()
	serve(t, broken)
	client, hangUp, err := connect(t.Context())
	require.NoError(t, err)
	defer hangUp()
	r := &Runner{Name: Flink, Notify: func(string) {}}
	running := submitted{job: r.newJob("solve", workdir.Store{Dir: workdir.Dir(t.TempDir())}), id: "id", client: client}
	return running.await(t.Context())
}

func javaTrace(cause string) string {
	return "java.lang.RuntimeException: Pipeline execution failed\n\tat org.apache.beam.Runner.run(Runner.java:1)\n" +
		"Caused by: " + cause + "\n\tat org.apache.flink.Task.run(Task.java:2)\n\t... 7 more\n"
}

func TestAJobIsFollowedOverABrokenConnection(t *testing.T) {
	require.NoError(t, awaitOn(t, &brokenServer{last: jobpb.JobState_DONE}))
	require.ErrorIs(t, awaitOn(t, &brokenServer{last: jobpb.JobState_CANCELLED}), errCancelled)
	require.ErrorAs(t, awaitOn(t, &brokenServer{}), new(lostError))

	err := awaitOn(t, &brokenServer{last: jobpb.JobState_FAILED, trace: javaTrace("java.io.IOException: No space left on device")})
	require.ErrorAs(t, err, new(lostError))
	require.EqualError(t, err, "No space left on device")
}

func TestLastingFaultsAreNamedAndNotTriedAgain(t *testing.T) {
	for cause, want := range map[string]string{
		`java.io.IOException: Cannot run program "/opt/a b": error=13, Permission denied`:          "cannot start the worker /opt/a b (Permission denied)",
		`java.io.IOException: Cannot run program "docker": error=2, No such file or directory`:     "no Docker",
		"org.apache.flink.runtime.jobmanager.scheduler.NoResourceAvailableException: Could not":    "too few free slots",
		"java.io.IOException: Insufficient number of network buffers: required 17, but only 3":     "taskmanager.memory.network",
		"org.apache.flink.runtime.client.JobCancellationException: Job was cancelled.":             "someone cancelled",
		"java.lang.RuntimeException: " + stageerror.Mark(errors.New("g.txt:3: no weight")).Error(): "g.txt:3: no weight",
	} {
		err := job{}.explain(t.Context(), javaTrace(cause))
		require.NotErrorAs(t, err, new(lostError))
		require.ErrorContains(t, stageerror.Extract(err), want)
		require.NotContains(t, stageerror.Extract(err).Error(), "Exception")
	}
}

func TestALostJobIsTriedAgainButNotForEver(t *testing.T) {
	serve(t, new(brokenServer))
	var notes []string
	r := &Runner{Name: Flink, Notify: func(note string) { notes = append(notes, note) }}
	_, err := run(t.Context(), r, "solve", workdir.Store{}, engine.Solve{}, inSteps(nil))
	require.ErrorContains(t, err, "failed 3 times: the job server did not take the job")
	require.Equal(t, mostTries, r.Jobs)
	require.Len(t, notes, mostTries-1)
}

func TestBuildsDifferOnlyWhereThatIsKnown(t *testing.T) {
	driver := build{"v1.0.0", "augmatch linux/amd64", 1}
	for worker, differs := range map[build]bool{
		{"v1.0.0", "augmatch linux/amd64", 2}: false,
		{"v1.1.0", "augmatch linux/arm64", 2}: true,
		{"", "augmatch linux/amd64", 1}:       false,
		{"", "augmatch linux/amd64", 2}:       true,
		{"", "augmatch linux/amd64", 0}:       false,
		{"", "augmatch linux/arm64", 2}:       false,
	} {
		require.Equal(t, differs, worker.differsFrom(driver), worker)
	}
}
