package pipelines

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"strings"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow/dataflowlib"
	df "google.golang.org/api/dataflow/v1b3"
	"google.golang.org/api/googleapi"
	"google.golang.org/api/option"

	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/workdir"
)

// This file runs a Dataflow job and watches it. The work directory records the job for as long as
// it may be running, so that a later run can stop it.

// ErrDryRun ends a solve whose first job was described and not submitted.
var ErrDryRun = errors.New("dry run: the first job was described and not submitted")

const jobRecord = "job"

type dataflowJob struct{ Project, Region, ID string }

// dataflowService is a solve's connection to Dataflow.
type dataflowService struct {
	jobs     *df.ProjectsLocationsJobsService
	poll     time.Duration
	patience time.Duration // how long requests may keep failing
	worker   *df.Package   // once staged
}

func (r *Runner) connectDataflow(ctx context.Context) error {
	if r.dataflow != nil {
		return nil
	}
	service, err := newDataflowClient(context.WithoutCancel(ctx), beamOption("dataflow_endpoint"))
	if err != nil {
		return err
	}
	r.dataflow = &dataflowService{jobs: service.Projects.Locations.Jobs, poll: 10 * time.Second, patience: time.Hour}
	return nil
}

// newDataflowClient sends no credentials in the clear, so a mock needs none.
func newDataflowClient(ctx context.Context, endpoint string) (*df.Service, error) {
	if strings.HasPrefix(endpoint, "http://") {
		return df.NewService(ctx, option.WithEndpoint(endpoint), option.WithHTTPClient(http.DefaultClient))
	}
	return dataflowlib.NewClient(ctx, endpoint)
}

func (r *Runner) executeDataflow(ctx context.Context, p *beam.Pipeline, name string, dir workdir.Dir) error {
	if isDryRun() {
		return describeDryRun(ctx, p, name)
	}
	if err := r.connectDataflow(ctx); err != nil {
		return err
	}
	if r.Jobs == 1 && r.Warn != nil {
		r.warnOfSoftDelete(ctx, string(dir), beamOption("staging_location"))
	}
	description, err := r.dataflow.describe(ctx, p, name, dir)
	if err != nil {
		return err
	}

	// Submitting runs to its end, so that there is always an id to record.
	job, err := r.dataflow.submit(context.WithoutCancel(ctx), description)
	if err != nil {
		return err
	}
	r.Notify("started dataflow job " + job.ID)
	state := ""
	err = workdir.WriteJSON(context.WithoutCancel(ctx), dir, jobRecord, jobRecord, job)
	if err == nil {
		state, err = r.dataflow.await(ctx, job)
	}
	if err != nil {
		stopping, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopTimeout)
		defer cancel()
		r.haltWorkers(stopping)
		r.stopDataflow(stopping, job, dir)
		return err
	}

	if err := dir.Remove(ctx, jobRecord); err != nil {
		return err
	}
	if state != "JOB_STATE_DONE" {
		return fmt.Errorf("dataflow job %s ended as %s%s", job.ID, state, r.dataflow.faults(ctx, job))
	}
	r.countDataflow(ctx, job)
	return nil
}

// StopAbandoned stops the Dataflow job that an earlier run left in the directory, if there is one.
// Its result would be of no use, since that run's ownership has ended.
func (r *Runner) StopAbandoned(ctx context.Context, dir workdir.Dir) error {
	job, err := workdir.ReadJSON[dataflowJob](ctx, dir, jobRecord, jobRecord)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if r.Name != Dataflow || isDryRun() {
		r.Notify(fmt.Sprintf("an earlier run left dataflow job %s; if it still runs, it fails at its next stage", job.ID))
		return nil
	}

	if err := r.connectDataflow(ctx); err != nil {
		return err
	}
	stopping, cancel := context.WithTimeout(ctx, stopTimeout)
	defer cancel()
	r.stopDataflow(stopping, job, dir)
	return nil
}

// stopDataflow cancels a job, and says how far that got. The record stays unless the job is known to end.
func (r *Runner) stopDataflow(ctx context.Context, job dataflowJob, dir workdir.Dir) {
	jobs := r.dataflow.jobs
	outcome := "dataflow has agreed to cancel job " + job.ID
	_, err := jobs.Update(job.Project, job.Region, job.ID, &df.Job{RequestedState: "JOB_STATE_CANCELLED"}).Context(ctx).Do()
	if err != nil {
		status, getErr := jobs.Get(job.Project, job.Region, job.ID).Context(ctx).Do()
		if getErr != nil || !hasEnded(status.CurrentState) {
			r.Notify(fmt.Sprintf("dataflow job %s may still be running, and the next run will try again to cancel it: %v", job.ID, err))
			return
		}
		outcome = "dataflow job " + job.ID + " has ended"
	}
	r.Notify(outcome)
	_ = dir.Remove(ctx, jobRecord) // if it stays, the next run only asks again
}

func hasEnded(state string) bool {
	switch state {
	case "JOB_STATE_DONE", "JOB_STATE_FAILED", "JOB_STATE_CANCELLED", "JOB_STATE_DRAINED", "JOB_STATE_UPDATED":
		return true
	default:
		return false
	}
}

// submit may repeat its request, since the service refuses a repeat by the job's ClientRequestId. If
// an answer was lost, the job is found by its name, which no other has.
func (s *dataflowService) submit(ctx context.Context, description *df.Job) (dataflowJob, error) {
	job := dataflowJob{Project: beamOption("project"), Region: beamOption("region")}
	err := s.persist(ctx, min(s.patience, time.Minute), func() error {
		created, err := s.jobs.Create(job.Project, job.Region, description).Context(ctx).Do()
		if err == nil {
			job.ID = created.Id
			return nil
		}
		answer, answered := errors.AsType[*googleapi.Error](err)
		if !answered || answer.Code != http.StatusConflict {
			return err
		}
		job.ID, err = s.find(ctx, job, description.Name)
		return err
	})
	return job, err
}

// find returns the id of the job with a name, in the given one's project and region.
func (s *dataflowService) find(ctx context.Context, in dataflowJob, name string) (id string, err error) {
	err = s.jobs.List(in.Project, in.Region).Name(name).Pages(ctx, func(page *df.ListJobsResponse) error {
		for _, job := range page.Jobs {
			if job.Name == name {
				id = job.Id
			}
		}
		return nil
	})
	if err == nil && id == "" {
		err = fmt.Errorf("the job %s exists, but is not listed", name)
	}
	return id, err
}

// await polls until the job ends, and returns its last state.
func (s *dataflowService) await(ctx context.Context, job dataflowJob) (string, error) {
	for {
		var status *df.Job
		err := s.persist(ctx, s.patience, func() (err error) {
			status, err = s.jobs.Get(job.Project, job.Region, job.ID).Context(ctx).Do()
			return err
		})
		if err != nil {
			return "", fmt.Errorf("dataflow job %s: %w", job.ID, err)
		}
		if hasEnded(status.CurrentState) {
			return status.CurrentState, nil
		}
		if err := pause(ctx, s.poll); err != nil {
			return "", err
		}
	}
}

// persist repeats a request until it succeeds, is refused for good, or has failed for so long.
func (s *dataflowService) persist(ctx context.Context, patience time.Duration, request func() error) error {
	for began := time.Now(); ; {
		err := request()
		if err == nil || ctx.Err() != nil || isRefusal(err) || time.Since(began) > patience {
			return err
		}
		blob.Notify(ctx, fmt.Sprintf("waiting for Dataflow, for up to %.0f minutes: %.200v", patience.Minutes(), err))
		if err := pause(ctx, s.poll); err != nil {
			return err
		}
	}
}

func isRefusal(err error) bool {
	answer, answered := errors.AsType[*googleapi.Error](err)
	if !answered || answer.Code >= http.StatusInternalServerError {
		return false
	}
	return answer.Code != http.StatusTooManyRequests && answer.Code != http.StatusRequestTimeout
}

// faults returns the job's error messages, or nothing if they cannot be had.
func (s *dataflowService) faults(ctx context.Context, job dataflowJob) string {
	list, err := s.jobs.Messages.List(job.Project, job.Region, job.ID).MinimumImportance("JOB_MESSAGE_ERROR").Context(ctx).Do()
	if err != nil {
		return ""
	}
	var text strings.Builder
	for _, message := range list.JobMessages {
		text.WriteString("\n" + message.MessageText)
	}
	return text.String()
}

// countDataflow adds the job's committed counters, if they can be had.
func (r *Runner) countDataflow(ctx context.Context, job dataflowJob) {
	response, err := r.dataflow.jobs.GetMetrics(job.Project, job.Region, job.ID).Context(ctx).Do()
	if err != nil {
		return
	}
	for _, metric := range response.Metrics {
		value, isCounter := metric.Scalar.(float64)
		if isCounter && metric.Name != nil && metric.Name.Context["tentative"] != "true" {
			r.addCounter(metric.Name.Context["namespace"], metric.Name.Name, int64(value))
		}
	}
}
