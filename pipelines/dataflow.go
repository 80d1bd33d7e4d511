package pipelines

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow/dataflowlib"
	df "google.golang.org/api/dataflow/v1b3"
)

// ErrDryRun ends a solve whose first job was described and not submitted.
var ErrDryRun = errors.New("dry run: the first job was described and not submitted")

func (r *Runner) executeDataflow(ctx context.Context, p *beam.Pipeline, name string) error {
	result, err := submitDataflow(ctx, p, name)
	if err != nil {
		return err
	}
	if result == nil {
		return ErrDryRun
	}
	job := dataflowJob{project: beamOption("project"), region: beamOption("region"), id: result.JobID(), poll: 10 * time.Second}
	r.Notify("started dataflow job " + job.id)
	if job.service, err = dataflowlib.NewClient(context.WithoutCancel(ctx), beamOption("dataflow_endpoint")); err != nil {
		return fmt.Errorf("dataflow job %s is still running: %w", job.id, err)
	}
	return job.wait(ctx, r.Notify)
}

// submitDataflow returns as soon as the job exists. Beam takes these three options only from
// its globals, so they are set for the moment.
func submitDataflow(ctx context.Context, p *beam.Pipeline, name string) (beam.PipelineResult, error) {
	building.Lock()
	defer building.Unlock()
	binary, err := workerBinary()
	if err != nil {
		return nil, err
	}
	defer func(name, binary string) {
		*jobopts.JobName, *jobopts.WorkerBinary, *jobopts.Async = name, binary, false
	}(*jobopts.JobName, *jobopts.WorkerBinary)
	*jobopts.JobName, *jobopts.WorkerBinary, *jobopts.Async = name, binary, true
	return dataflow.Execute(ctx, p)
}

type dataflowJob struct {
	service             *df.Service
	project, region, id string
	poll                time.Duration
}

// mostFailedPolls is how many status requests in a row may fail.
const mostFailedPolls = 10

// wait polls until the job ends, and cancels it if ctx ends first.
func (j dataflowJob) wait(ctx context.Context, notify func(string)) error {
	jobs := j.service.Projects.Locations.Jobs
	for failures := 0; ; {
		status, err := jobs.Get(j.project, j.region, j.id).Context(ctx).Do()
		if err == nil {
			failures = 0
			switch status.CurrentState {
			case "JOB_STATE_DONE":
				return nil
			case "JOB_STATE_FAILED", "JOB_STATE_CANCELLED", "JOB_STATE_DRAINED", "JOB_STATE_UPDATED":
				return fmt.Errorf("dataflow job %s ended as %s%s", j.id, status.CurrentState, j.faults(ctx))
			}
		} else if failures++; failures == mostFailedPolls {
			return fmt.Errorf("dataflow job %s may still be running: %w", j.id, err)
		}
		select {
		case <-ctx.Done():
			notify(j.cancel(ctx))
			return ctx.Err()
		case <-time.After(j.poll):
		}
	}
}

// faults returns the job's error messages, or nothing if they cannot be had.
func (j dataflowJob) faults(ctx context.Context) string {
	list, err := j.service.Projects.Locations.Jobs.Messages.List(j.project, j.region, j.id).MinimumImportance("JOB_MESSAGE_ERROR").Context(ctx).Do()
	if err != nil {
		return ""
	}
	var text strings.Builder
	for _, message := range list.JobMessages {
		text.WriteString("\n" + message.MessageText)
	}
	return text.String()
}

func (j dataflowJob) cancel(ctx context.Context) string {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cancelTimeout)
	defer cancel()
	request := &df.Job{RequestedState: "JOB_STATE_CANCELLED"}
	if _, err := j.service.Projects.Locations.Jobs.Update(j.project, j.region, j.id, request).Context(ctx).Do(); err != nil {
		return fmt.Sprintf("dataflow job %s may still be running, since it could not be cancelled: %v", j.id, err)
	}
	return "cancelled dataflow job " + j.id
}
