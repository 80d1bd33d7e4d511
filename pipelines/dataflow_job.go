package pipelines

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"

	"cloud.google.com/go/storage"
	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/gcsx"
	df "google.golang.org/api/dataflow/v1b3"
	"google.golang.org/protobuf/proto"

	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/workdir"
)

// This file turns a pipeline into the description of a Dataflow job.

func isDryRun() bool { return beamOption("dry_run") == "true" }

func describeDryRun(ctx context.Context, p *beam.Pipeline, name string) error {
	binary, err := workerBinary()
	if err != nil {
		return err
	}
	if err := translateForDataflow(ctx, p, name, binary, ""); err != nil {
		return err
	}
	return ErrDryRun
}

// describe has Beam write the job as a template, which honours all of Beam's options and submits
// nothing. Beam uploads the binary for every job, so after the first it is given an empty one.
func (s *dataflowService) describe(ctx context.Context, p *beam.Pipeline, name string, dir workdir.Dir) (*df.Job, error) {
	binary, err := workerBinary()
	if err != nil {
		return nil, err
	}
	if s.worker != nil {
		binary = os.DevNull
	}
	template := dir.Path(ingest.ScratchPrefix + "template")
	if err := translateForDataflow(ctx, p, name, binary, template); err != nil {
		return nil, err
	}

	text, err := blob.Read(ctx, template, nil)
	if err != nil {
		return nil, err
	}
	job := &df.Job{ClientRequestId: name}
	if err := json.Unmarshal(text, job); err != nil {
		return nil, fmt.Errorf("%s: %w", template, err)
	}
	packages := job.Environment.WorkerPools[0].Packages
	if s.worker == nil {
		s.worker = packages[0]
		return job, nil
	}
	packages[0] = s.worker
	return job, s.pointModelAtWorker(ctx, job)
}

// pointModelAtWorker rewrites the job's staged model, which names the binary too.
func (s *dataflowService) pointModelAtWorker(ctx context.Context, job *df.Job) error {
	var settings struct {
		Options struct{ PipelineURL string }
	}
	if err := json.Unmarshal(job.Environment.SdkPipelineOptions, &settings); err != nil {
		return err
	}
	before, err := blob.Read(ctx, settings.Options.PipelineURL, nil)
	if err != nil {
		return err
	}

	var model pipepb.Pipeline
	payload, err := proto.Marshal(&pipepb.ArtifactUrlPayload{Url: s.worker.Location, Sha256: s.worker.Sha256})
	err = errors.Join(err, proto.Unmarshal(before, &model), graphx.UpdateDefaultEnvWorkerType(graphx.URNArtifactURLType, payload, &model))
	if err != nil {
		return err
	}
	after, err := proto.Marshal(&model)
	if err != nil {
		return err
	}

	job.Environment.SdkPipelineOptions = bytes.ReplaceAll(job.Environment.SdkPipelineOptions, hexHash(before), hexHash(after))
	return blob.Write(ctx, settings.Options.PipelineURL, [][]byte{after})
}

// warnOfSoftDelete names the buckets that bill for deleted files. Beam only logs that, and knows
// nothing of the work directory. A bucket that does not tell is passed over.
func (r *Runner) warnOfSoftDelete(ctx context.Context, urls ...string) {
	ctx, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	client, err := gcsx.NewClient(ctx, storage.ScopeReadOnly)
	if err != nil {
		return
	}
	defer func() { _ = client.Close() }()

	asked := map[string]bool{}
	for _, url := range urls {
		bucket, _, err := gcsx.ParseObject(url)
		if err != nil || asked[bucket] {
			continue
		}
		asked[bucket] = true
		if enabled, _ := gcsx.SoftDeletePolicyEnabled(ctx, client, bucket); enabled {
			r.Warn("gs://" + bucket + " has soft delete on, so it bills for scratch files long after they are deleted; turn that off, or use another bucket")
		}
	}
}

func hexHash(data []byte) []byte { return fmt.Appendf(nil, "%x", sha256.Sum256(data)) }

// translateForDataflow runs Beam's Dataflow runner. That takes options only from its global
// flags, so they are set for the moment.
func translateForDataflow(ctx context.Context, p *beam.Pipeline, name, binary, template string) (err error) {
	building.Lock()
	defer building.Unlock()
	options := map[string]string{"job_name": name, "worker_binary": binary, "template_location": template}

	// Dataflow would start on one machine, and run a bundle for each of its cores. Our jobs are
	// too short to scale up, and a bundle uses all cores and much memory.
	if beamOption("num_workers") == "0" {
		options["num_workers"] = beamOption("max_num_workers")
	}
	if beamOption("autoscaling_algorithm") == "" {
		options["autoscaling_algorithm"] = "NONE" // it would give up the machines during a one-worker stage
	}
	if beamOption("number_of_worker_harness_threads") == "0" {
		options["number_of_worker_harness_threads"] = "1"
	}

	for option, value := range options {
		setting := flag.Lookup(option).Value
		before := setting.String()
		defer func() { err = errors.Join(err, setting.Set(before)) }()
		if err := setting.Set(value); err != nil {
			return err
		}
	}
	_, err = dataflow.Execute(ctx, p)
	return err
}
