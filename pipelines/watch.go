package pipelines

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"example.com/augmatch/internal/store/workdir"
)

// This file follows a job on a job server to its end.

const (
	pollInterval   = time.Second
	serverPatience = 10 * time.Minute // how long the job server may be out of reach
	slowStart      = 30 * time.Second // after which the user hears that a job has not begun
)

// submitted is a job that a job server has taken.
type submitted struct {
	job
	id     string
	client jobpb.JobServiceClient
	noting sync.Mutex // several goroutines follow the job
}

func (s *submitted) note(message string) {
	s.noting.Lock()
	defer s.noting.Unlock()
	s.Notify(message)
}

// waitOrStop returns what ended gives, and stops the job if ctx ends first.
func (s *submitted) waitOrStop(ctx context.Context, ended <-chan error) error {
	waiting, cancel := context.WithCancel(ctx)
	var greeting sync.WaitGroup
	defer greeting.Wait()
	defer cancel()
	stranger := make(chan error, 1)
	greeting.Go(func() {
		if s.greets() && s.isGreetedByStranger(waiting) {
			stranger <- errOtherVersion
		}
	})

	select {
	case err := <-ended:
		return err
	case err := <-stranger:
		return err
	case <-ctx.Done():
		s.stop(context.WithoutCancel(ctx), ended)
		return ctx.Err()
	}
}

// isGreetedByStranger waits for a worker's greeting, and reports whether it is of another version.
// It speaks up if none comes, since a job server calls a job running while that waits for slots.
func (s *submitted) isGreetedByStranger(ctx context.Context) bool {
	for waited := pollInterval; pause(ctx, pollInterval) == nil; waited += pollInterval {
		greeting, err := workdir.GetJSON[json.RawMessage](ctx, s.store.OnDisk(), s.file(greetingFile))
		if err == nil {
			var worker build
			return json.Unmarshal(greeting, &worker) != nil || *jobopts.WorkerBinary == "" && worker.differsFrom(ownBuild())
		}
		if waited != slowStart {
			continue
		}
		note := fmt.Sprintf("no worker has begun the job after %.0f s", slowStart.Seconds())
		if s.slots() > 0 {
			note += fmt.Sprintf("; Flink waits until it has as many free slots as --parallelism, which is %d", s.slots())
		}
		s.note(note)
	}
	return false
}

// await returns once the job has ended. The stream of messages gives a failure's cause, but cannot
// be opened again when it breaks. So the job's state has the last word.
func (s *submitted) await(ctx context.Context) error {
	var trace string
	streamed := make(chan struct{})
	go func() {
		defer close(streamed)
		trace = s.messages(ctx)
	}()

	state, err := s.lastState(ctx, streamed)
	switch {
	case err != nil || state == jobpb.JobState_DONE:
		return err
	case state != jobpb.JobState_FAILED:
		return errCancelled
	}

	select {
	case <-streamed:
		return s.explain(ctx, trace)
	case <-time.After(5 * pollInterval):
		return s.explain(ctx, "")
	}
}

// messages returns what the job server says until the job ends or the stream breaks. Java's sends a
// failure's whole trace as a message for debugging, and then only its root cause as an error.
func (s *submitted) messages(ctx context.Context) string {
	var trace, cause string
	stream, err := s.client.GetMessageStream(ctx, &jobpb.JobMessagesRequest{JobId: s.id})
	for failed := false; err == nil && (!failed || cause == ""); {
		var update *jobpb.JobMessagesResponse
		update, err = stream.Recv()
		state, message := update.GetStateResponse().GetState(), update.GetMessageResponse()
		switch {
		case state == jobpb.JobState_FAILED:
			failed = true
		case isLast(state):
			return ""
		case message.GetImportance() == jobpb.JobMessage_JOB_MESSAGE_ERROR:
			cause = message.GetMessageText()
		case javaFrame.MatchString(message.GetMessageText()):
			trace = message.GetMessageText()
		}
		if message != nil {
			log.Info(ctx, message.GetMessageText())
		}
	}
	return cmp.Or(trace, cause)
}

// lastState polls until the job has ended, and at once when hurry closes.
func (s *submitted) lastState(ctx context.Context, hurry <-chan struct{}) (jobpb.JobState_Enum, error) {
	var unreachableSince time.Time
	for {
		select {
		case <-ctx.Done():
			return 0, ctx.Err()
		case <-hurry:
			hurry = nil
		case <-time.After(pollInterval):
		}

		state, err := s.state(ctx)
		switch {
		case err == nil && isLast(state):
			return state, nil
		case err == nil:
			unreachableSince = time.Time{}
		case status.Code(err) == codes.NotFound:
			return 0, lostError{errors.New("the job server no longer knows the job")}
		case unreachableSince.IsZero() && ctx.Err() == nil:
			unreachableSince = time.Now()
			s.note(fmt.Sprintf("waiting for the job server, for up to %.0f minutes: %v", serverPatience.Minutes(), err))
		case time.Since(unreachableSince) > serverPatience:
			return 0, err
		}
	}
}

// state asks on a new connection, since an old one can be dead without a sign.
func (s *submitted) state(ctx context.Context) (jobpb.JobState_Enum, error) {
	ctx, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	client, hangUp, err := connect(ctx)
	if err != nil {
		return 0, err
	}
	defer hangUp()
	event, err := client.GetState(ctx, &jobpb.GetJobStateRequest{JobId: s.id})
	return event.GetState(), err
}

func isLast(state jobpb.JobState_Enum) bool {
	return state == jobpb.JobState_DONE || state == jobpb.JobState_FAILED || state == jobpb.JobState_CANCELLED
}

// stop stops the job through its workers, and waits for its end. The job server's own Cancel comes
// last, because Flink's only ends the server's wait, and then reports a running job as cancelled.
func (s *submitted) stop(ctx context.Context, ended <-chan error) {
	waiting, cancel := context.WithTimeout(ctx, stopTimeout)
	defer cancel()
	s.haltWorkers(waiting)
	select {
	case <-ended:
		if state, err := s.state(waiting); err == nil && isLast(state) && state != jobpb.JobState_CANCELLED {
			s.note(fmt.Sprintf("%s job %s has stopped", s.Name, s.id))
			return
		}
	case <-waiting.Done():
	}

	cancelling, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	_, _ = s.client.Cancel(cancelling, &jobpb.CancelJobRequest{JobId: s.id}) // its answer proves nothing
	s.note(fmt.Sprintf("%s job %s has not been seen to stop; its workers stop when they next look at the work directory", s.Name, s.id))
}
