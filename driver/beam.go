package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/internal/usage"
	"example.com/augmatch/layered"
	"example.com/augmatch/pipelines"
)

// This file runs the methods that use Beam.

// cleanUpTimeout keeps a failing service from holding up the end of a run.
const cleanUpTimeout = 30 * time.Second

func (s *solve) onBeam(ctx context.Context) (err error) {
	runner := &pipelines.Runner{Name: s.Runner, Notify: s.note, Warn: s.warn}
	if err := s.checkRunner(runner); err != nil {
		return err
	}
	st := &store{Store: workdir.Store{Token: workdir.NewToken(), Remote: runner.Remote(), Memory: s.limit.Bytes, Exclusive: s.Memory > 0}, lasting: s.WorkDir != ""}
	st.Private = !st.lasting && !st.Remote && s.inquiry == nil
	st.Dir, err = s.openDir(ctx)
	if err != nil {
		return err
	}

	held, err := st.open(ctx)
	if err == nil {
		runner.Lease = st.lease
		err = s.solveIn(held, st, runner)
	}
	if lost := context.Cause(held); errors.Is(lost, workdir.ErrDisowned) {
		err = lost
	}

	closing, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanUpTimeout)
	defer cancel()
	if closeErr := st.close(closing); closeErr != nil && err == nil {
		s.warn("the work directory was not cleaned up: " + closeErr.Error())
	}
	return err
}

func (s *solve) solveIn(ctx context.Context, st *store, runner *pipelines.Runner) error {
	if st.lasting {
		if err := runner.StopAbandoned(ctx, st.Dir); err != nil {
			return err
		}
	}
	shards := cmp.Or(s.Shards, runner.Shards())
	saved, err := s.loadGraph(ctx, st, runner, shards)
	if err != nil {
		return err
	}
	s.describe(saved.Graph)
	job, err := s.newJob(s.edgesOf(saved))
	if err != nil {
		return err
	}
	if err := s.loadNames(ctx, st, saved.Graph, job); err != nil {
		return err
	}

	st.Forget()
	st.Spill = job.Regions > 1
	job.Store = st.Store
	job.Shards = shards
	if err := s.storePoints(ctx, job); err != nil {
		return err
	}

	run := func(s *solve, job engine.Job) error { return s.runJob(ctx, st, runner, job, saved) }
	if s.inquiry != nil {
		return s.inquiry.follow(ctx, s, job, run)
	}
	return run(s, job)
}

// runJob solves a graph that has been read.
func (s *solve) runJob(ctx context.Context, st *store, runner *pipelines.Runner, job engine.Job, saved manifest) (err error) {
	if err := s.applyRules(ctx, &job, saved.Graph.Report); err != nil {
		return err
	}
	if job.Method == engine.MethodAssign {
		err = s.nameAssignment(ctx, &job, saved)
	} else {
		err = s.nameRun(ctx, &job, saved.identity())
	}
	if err != nil {
		return err
	}
	state, err := st.restore(ctx, job)
	if err != nil {
		return err
	}
	if job.Regions > 1 {
		s.note("solving in " + words.Count(int64(job.Regions), "region"))
	}
	s.result.Summary.Resumed = state.Started() || state.Inherited != ""
	if state.Inherited != "" {
		s.note("resuming from the checkpoint's pairs, which have no proof yet")
	}
	if state.Started() {
		s.note(fmt.Sprintf("resuming from the checkpoint after round %d", len(state.Record.Rounds)-1))
	}
	if s.Method == Paper && s.Epsilon > 0 {
		s.note(fmt.Sprintf("for ε = %g the paper's analysis allows about 10^%.0f iterations", s.Epsilon, layered.LogIterations(s.Epsilon)))
	}
	err = s.iterate(ctx, job, state, func(ctx context.Context, state engine.State) (engine.State, error) {
		// The time limit does not cut the start, so the start must not share its job.
		return runner.Advance(ctx, job, state, !state.Started() && s.TimeLimit > 0)
	}, func(state engine.State) error { return st.checkpoint(context.WithoutCancel(ctx), job, state) })
	s.result.Summary.Jobs = runner.Jobs
	s.result.Summary.Counters = runner.Counters
	return err
}

func (s *solve) checkRunner(runner *pipelines.Runner) error {
	if err := runner.Check(); err != nil {
		return usage.Error(err.Error())
	}
	if s.WorkDir == "" && pipelines.OnCluster(s.Runner) {
		return usage.Error("--runner " + s.Runner + " needs a --work-dir that every worker can reach")
	}
	if !runner.InContainers() {
		return nil
	}

	local := ""
	if !blob.IsCloud(s.WorkDir) {
		local = "a local work directory"
	}
	for i, file := range s.source.Files {
		if !s.Points.inUse() && !s.source.Once[i] && !blob.IsCloud(file.Path) {
			local = file.Name
		}
	}
	switch {
	case local == "":
		return nil
	case s.Runner == pipelines.Dataflow:
		return usage.Error("Dataflow's workers cannot read " + local + "; copy it to gs://")
	default:
		return usage.Error("workers in Docker cannot read " + local + "; use a bucket, or a shared disk with --environment_type process")
	}
}

func (s *solve) openDir(ctx context.Context) (workdir.Dir, error) {
	if s.WorkDir == "" {
		return workdir.Temporary(s.roomInMemory(ctx))
	}
	path, err := blob.Absolute(s.WorkDir)
	if err != nil {
		return "", err
	}
	return workdir.Dir(path), workdir.Dir(path).Create()
}

// loadGraph ingests the input, unless the work directory holds it already.
func (s *solve) loadGraph(ctx context.Context, st *store, runner *pipelines.Runner, shards int) (manifest, error) {
	s.announce()
	if s.Points.inUse() {
		return s.loadPoints(ctx, st)
	}
	files, err := regularFiles(ctx, s.source, st.Dir)
	if err != nil {
		return manifest{}, err
	}
	if err := s.checkSidesEarly(ctx, files); err != nil {
		return manifest{}, err
	}
	m, found, err := st.findGraph(ctx, files, storedRulesOf(s.rules()))
	if err != nil {
		return m, err
	}
	st.tieTo(m)
	if found {
		s.note("the work directory holds this graph already")
		return m, st.sweepScratch(ctx)
	}

	if inPlace, err := s.findMatrix(ctx, files, &m); inPlace || err != nil {
		return st.adopt(m), err
	}
	if err := st.sweepRuns(ctx); err != nil {
		return m, err
	}
	m.Graph, err = runner.Ingest(ctx, ingest.Job{
		Store: st.Store, Files: files, Rules: s.rules(), Shards: shards,
		HeldVertices: s.heldVertices(), Taken: s.heldWhileReading(),
	})
	if err := s.checkIngest(m.Graph, err); err != nil {
		return m, err
	}
	if err := st.saveGraph(ctx, m); err != nil {
		return m, err
	}
	return m, st.sweepScratch(ctx)
}

func (s *solve) loadNames(ctx context.Context, st *store, g ingest.Graph, job engine.Job) (err error) {
	if s.computed != nil {
		s.result.names = s.computed.names
		return nil
	}
	s.result.names, err = g.Names(ctx, st.Store, job.NamesOnDisk())
	return err
}

// regularFiles copies pipes and a program's edges into the work directory, where workers can read them.
func regularFiles(ctx context.Context, source input.Source, dir workdir.Dir) ([]input.File, error) {
	if source.Rows != nil {
		file, err := spool(ctx, dir, ingest.ScratchPrefix+"edges", source.Rows)
		return []input.File{{Path: dir.Path(file.Name), Name: input.RowsName}}, err
	}
	var files []input.File
	for i, file := range source.Files {
		if source.Once[i] {
			file.Path = dir.Path(fmt.Sprintf("%spipe-%d", ingest.ScratchPrefix, i))
			if err := copyPipe(ctx, source, i, file.Path); err != nil {
				return nil, err
			}
		}
		files = append(files, file)
	}
	return files, nil
}

func copyPipe(ctx context.Context, source input.Source, i int, path string) error {
	pipe, err := source.Open(ctx, i)
	if err != nil {
		return err
	}
	defer pipe.Close()
	w, err := blob.Create(ctx, path)
	if err != nil {
		return err
	}
	defer w.Abort()
	if _, err := io.Copy(w, pipe); err != nil {
		return err
	}
	return w.Commit()
}
