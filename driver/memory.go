package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/format/choices"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/solver/assign"
	"example.com/augmatch/pipelines"
)

// This file fits a solve to the memory that it may use.

// ErrMemory marks a solve that was refused because it would not fit in memory.
var ErrMemory = memory.ErrTooLittle

func (o Options) askedLimit() memory.Limit { return memory.Limit{Bytes: o.Memory, SetBy: "--memory"} }

// workerLimit is the limit on the processes that do the work. Of a cluster's machines nothing is known.
func (o Options) workerLimit() memory.Limit {
	if pipelines.OnCluster(o.Runner) {
		return o.askedLimit()
	}
	return o.driverLimit()
}

func (o Options) driverLimit() memory.Limit { return memory.Min(o.askedLimit(), memory.Machine()) }

// checkBeforeReading fails if the machine could not even find out how large the graph is. A
// --memory that is too low waits for that, so that the refusal can say what would do.
func (s *solve) checkBeforeReading() error {
	if s.limit == s.askedLimit() {
		return nil
	}
	return s.limit.Check("reading", memory.Overhead)
}

// loadStartAndRules holds both within the driver's limit. If they exceed --memory, the refusal
// again waits for the graph's size.
func (s *solve) loadStartAndRules(ctx context.Context) (err error) {
	s.held.Limit = s.driverLimit()
	if err := s.loadStart(ctx); err != nil {
		return err
	}
	s.Options, err = s.withTables(ctx, &s.held)
	if err != nil || s.held.Limit == s.askedLimit() {
		return err
	}
	return s.held.Check()
}

// fit chooses the job's regions, and fails if the job would not fit. The ingest may have a need too.
func (s *solve) fit(job *engine.Job, ingestNeed int64) error {
	job.RulesMemory = s.tables.Memory()
	job.StartMemory = s.start.memory()
	job.CarryMemory = s.carryMemory(*job)
	job.Regions = 1
	if job.CanDivide() {
		job.Regions = cmp.Or(s.Regions, job.FitRegions(s.askedLimit()))
	}
	job.CoreTooLarge = !s.limit.Fits(job.ExactNeed())
	s.result.Summary.Regions = job.Regions

	work := "this solve"
	if s.held.Beyond != "" {
		work += ", with " + s.held.Beyond + ","
	}
	err := s.limit.Check(work, max(job.Need(), ingestNeed))
	if err == nil || !job.CanDivide() {
		return err
	}

	divided := *job
	divided.Regions = engine.MostRegions
	least := max(divided.Need(), ingestNeed)
	switch {
	case least >= max(job.Need(), ingestNeed) && s.limit == s.askedLimit():
		return fmt.Errorf("%w; pass --memory %s or more", err, memory.AtLeast(max(job.Need(), ingestNeed)))
	case least >= job.Need():
		return fmt.Errorf("%w; no --memory would let it take less", err)
	case s.Regions > 0:
		return fmt.Errorf("%w; without --regions, --memory %s would do", err, memory.AtLeast(least))
	default:
		return fmt.Errorf("%w; --memory solves it in regions, and takes as little as %s", err, memory.AtLeast(least))
	}
}

// heldWhileReading returns what the rules and the start take of the memory while the graph is read.
func (s *solve) heldWhileReading() int64 {
	return memory.Total(s.tables.Memory()+s.start.memory()) - memory.Overhead
}

// checkIngest refuses a graph that the ingest gave up on, or that it has read in more memory than it may use.
func (s *solve) checkIngest(g ingest.Graph, err error) error {
	gaveUp := errors.Is(err, ingest.ErrTooLarge)
	hasChoices := s.Reading.Choices != ""
	if !gaveUp && (err != nil || !hasChoices) {
		return err
	}

	need := g.IngestNeed() + s.heldWhileReading()
	if hasChoices {
		need += choices.Memory(int64(g.Vertices), g.Edges, g.TextSize().Bytes)
	}
	if !gaveUp && s.askedLimit().Fits(need) {
		return nil
	}
	return s.refuse(edges.Stored(g), need)
}

// refuse explains why a graph of about the given size does not fit, before its rules are applied.
func (s *solve) refuse(g edges.Graph, ingestNeed int64) error {
	job := engine.Job{Graph: g, Method: s.engineMethod()}
	if job.Method == engine.MethodAssign {
		job.CoreBudget = assign.MostBudget(g.Vertices)
	}
	if s.hasCapacities() {
		job.CoreBudget = int(g.Edges) // the core grows with the seats, which are not known yet
	}
	return s.fit(&job, ingestNeed)
}

// warnOfCore says why a solve stopped short of the exact solver.
func (s *solve) warnOfCore(job engine.Job) {
	s.warn(s.limit.Compare(fmt.Sprintf("ε = %g is out of reach without the whole core on one worker, which", s.Epsilon), job.ExactNeed()))
}

// streamBytes is what the methods without Beam take for each vertex, beside its name.
var streamBytes = map[Method]int64{LocalRatio: 100, RandomOrder: 450, MultiPass: 190}

// An input of up to smallInput bytes mostly makes less than heldFiles of rows and blocks.
const (
	smallInput = 64 << 20
	heldFiles  = 160 << 20
)

// mayHoldFiles reports whether the stages run in this process, and memory is plentiful.
func (s *solve) mayHoldFiles() bool {
	return s.Runner == pipelines.Direct && s.Memory == 0 && s.limit.Fits(16*heldFiles)
}

// heldVertices returns ingest.Job's field of that name. Regions are meant to keep the edges out of memory.
func (s *solve) heldVertices() int {
	const bytesPerVertex = 2048 // twice what the densest such graph needs to be solved
	if !s.mayHoldFiles() || s.Regions > 1 {
		return 0
	}
	return int(min(engine.OneRegionVertices, s.limit.Bytes/bytesPerVertex))
}

// roomInMemory returns how much of a temporary work directory may do without the disk.
func (s *solve) roomInMemory(ctx context.Context) int64 {
	if !s.mayHoldFiles() {
		return 0
	}
	if size := s.source.LocalSize(ctx); size == 0 || size > smallInput {
		return 0
	}
	return heldFiles
}
