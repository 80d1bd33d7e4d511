// Package engine holds the state of a solve, the rule for what runs next, and what each stage
// does to the state. docs/architecture.md has the picture.
//
// Next alone decides which stage runs. So the result does not depend on how the stages are cut
// into steps and jobs, and a job can hold many without asking the driver.
//
// The state is small. It names large values, which lie in a store and never change.
package engine

import (
	"context"
	"fmt"
	"time"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/store/workdir"
)

// Method is an algorithm that the engine runs.
type Method string

// The methods. The last two are the objectives other than weight.
const (
	MethodLayered   Method = "layered"
	MethodPaper     Method = "paper"
	MethodMultiPass Method = "multi-pass"
	MethodExact     Method = "exact"
	MethodGreedy    Method = "greedy"
	MethodAuction   Method = "auction"
	MethodMostPairs Method = "most-pairs"
	MethodMinCost   Method = "min-cost"
)

// Start is where the first matching comes from.
type Start string

// The starts.
const (
	StartGreedy Start = "greedy"
	StartEmpty  Start = "empty"
	StartGiven  Start = "given"
)

// Job is what stays the same throughout a solve.
type Job struct {
	Store        workdir.Store
	Run          string // starts the name of every value of this solve
	Graph        ingest.Graph
	Shards       int
	Slots        int // how many workers the runner hashes keys to, if it is known to do so
	Regions      int // into how many to divide the vertices
	Region       Region
	CoreTooLarge bool // no worker has the memory to solve the whole core exactly
	Method       Method
	Start        Start
	Epsilon      float64
	Seed         uint64
	MaxRounds    int // negative for no limit
	KeyBudget    int // the most copies of one key that go to Hopcroft–Karp
	Grid         float64
	Layers       int

	// These are for a job that Assign solves.
	Lefts      int  // in a two-sided graph, the ids below this are one side
	HasClosed  bool // some capacity is zero
	CoreBudget int  // the most edges that the core keeps between scans; 0 until the capacities are known
}

// Solve is a job and how far it has come. The stages are its methods. Copies of it share no
// memory that a stage changes.
type Solve struct {
	job
	state
}

// Beam checks an element's exported fields at every turn, which would take most of a small solve's
// time. Under these names they are hidden from it, and still promoted.
type (
	job   = Job
	state = State
)

// NewSolve returns a job in a state.
func NewSolve(j Job, s State) Solve { return Solve{j, s} }

// State returns how far the solve has come.
func (s *Solve) State() State { return s.state }

// Next returns the stage that is to run.
func (s *Solve) Next() Stage { return Next(s.job, s.state) }

// Part is a piece of a stage that has a DoFn, and a line in the summary, of its own.
type Part struct {
	Stage  Stage
	Name   string
	Spread bool // it runs on every shard
}

// Do runs work, which is the given part, if the part's stage is next. It books the time.
func (s *Solve) Do(ctx context.Context, part Part, work func(context.Context) error) error {
	if s.Next() != part.Stage {
		return nil
	}

	var seconds float64
	err := s.Store.Work(ctx, func(ctx context.Context) error {
		began := time.Now()
		err := work(ctx)
		seconds = time.Since(began).Seconds()
		return err
	})
	if err != nil {
		return err
	}
	s.Open = true
	s.Record.spend(part.Name, seconds, part.Spread)
	return nil
}

// Place numbers a shard among all that run at once, and says over how many slots they should spread.
func (j Job) Place(shard int) (ordinal, slots int) {
	return shard*max(1, j.Region.Count) + j.Region.Index, j.Slots
}

// name names a value made in the current step. It holds the token, so that the workers of an old
// job cannot replace a new one's values.
func (s *Solve) name(what string) string {
	return fmt.Sprintf("%s-%d-%s-%s", s.Run, s.Step, s.Store.Token, what)
}

func (s *Solve) shardName(what string, shard int) string {
	return fmt.Sprintf("%s-%d", s.name(what), shard)
}

func (s *Solve) shardNames(what string, count int) []string {
	names := make([]string, count)
	for shard := range names {
		names[shard] = s.shardName(what, shard)
	}
	return names
}

// release frees the memory of values that served only the stage that is ending.
func (s *Solve) release(whats ...string) {
	for _, what := range whats {
		s.Store.Release(s.name(what))
	}
}

// discard deletes the shards' files of this step that have been read for the last time, unless a cluster
// may yet repeat that. The files that follow then take their place in the system's cache.
func (s *Solve) discard(ctx context.Context, whats ...string) error {
	if s.Store.Remote {
		return nil
	}
	for _, what := range whats {
		if err := s.Store.Dir.SweepAside(ctx, s.name(what)+"-", nil); err != nil {
			return err
		}
	}
	return nil
}

// roundSeed differs from round to round.
func (s *Solve) roundSeed() uint64 { return mix.Hash(s.Seed, uint64(len(s.Record.Rounds))) }

// adopt makes m the current matching, as the outcome of a round.
func (s *Solve) adopt(ctx context.Context, m graph.Matching, phase Phase) error {
	s.noteMatching(m.Total(), phase)
	return putResult(ctx, s, Matchings, s.Store, s.Matching.Name, m)
}

func (s *Solve) noteMatching(weight float64, phase Phase) {
	s.Matching = Matching{Name: s.name("matching-" + string(phase)), Weight: weight}
	s.Record.addRound(phase, weight, s.Proof.Bound)
}

// putResult is Put for a part of the result. Once that is proven, the driver is about to load it,
// so in the driver's own process it stays in memory.
func putResult[T any](ctx context.Context, s *Solve, kind workdir.Kind[T], store workdir.Store, name string, value T) error {
	if !s.Store.Remote && !s.IsRegion() && s.Proven(s.state) && s.canHoldResult() {
		kind.Hold(s.Store, name, value)
		return nil
	}
	return kind.Put(ctx, store, name, value)
}

// EndStep closes a step in which a stage has run. A stage runs at most once in a step, so that
// the step's number makes the names of its values unique.
func (s *Solve) EndStep(ctx context.Context) error {
	if !s.Open {
		return nil
	}
	s.Step++
	s.Open = false
	return s.Store.WhileOwned(ctx, s.publish)
}

// LatestName is the one name that each step writes anew.
func (j Job) LatestName() string { return j.Run + "-latest-" + j.Store.Token }

// publish stores a state from the middle of a job, for Latest.
func (s *Solve) publish(ctx context.Context) error {
	if s.IsRegion() {
		return nil
	}
	return workdir.PutJSON(ctx, s.Store, s.LatestName(), s.state)
}

// Latest returns the furthest state that a cancelled job reached from s.
func (j Job) Latest(ctx context.Context, s State) State {
	latest, err := workdir.GetJSON[State](ctx, j.Store, j.LatestName())
	if err != nil || latest.Step < s.Step {
		return s
	}
	return latest
}
