// Package engine holds a solve's state, and the rules for what each step does to it.
//
// A step is a fixed row of stages: Scan, Price, a layered round, Bound and Exact. A stage that
// the state does not call for passes it on unchanged. So the result depends only on the number
// of steps, however they are cut into jobs, and a job can hold several without asking the driver.
//
// The state is small. It names large values, which lie on a shelf and never change.
package engine

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/envelope"
	"example.com/augmatch/internal/mix"
	"example.com/augmatch/internal/store/ingest"
	"example.com/augmatch/internal/store/workdir"
)

// The methods that the engine runs. The last two are the objectives other than weight.
const (
	Layered   = "layered"
	Paper     = "paper"
	Exact     = "exact"
	Greedy    = "greedy"
	MostPairs = "most-pairs"
	MinCost   = "min-cost"
)

// Where the first matching comes from.
const (
	StartGreedy = "greedy"
	StartEmpty  = "empty"
	StartGiven  = "given"
)

// Job is what stays the same throughout a solve.
type Job struct {
	Shelf     workdir.Shelf
	Run       string // starts the name of every value of this solve
	Graph     ingest.Graph
	Shards    int
	Method    string
	Start     string
	Epsilon   float64
	Seed      uint64
	MaxRounds int // negative for no limit
	KeyBudget int // the most copies of one key that go to Hopcroft–Karp
	Grid      float64
	Layers    int

	// Reread, if set, takes the place of the edge blocks. It may repeat a pair.
	Reread func(ctx context.Context, visit func([]graph.Edge)) error `json:"-"`
}

// The phases of a round.
const (
	PhaseStart   = "start"
	PhaseLayered = "layered"
	PhaseExact   = "exact"
)

// Round records the state after one change to the matching.
type Round struct {
	Phase   string
	Weight  float64
	Bound   float64
	Keys    int
	Seconds float64
}

// StageTime is the time spent in a stage so far.
type StageTime struct {
	Stage   string
	Seconds float64
}

// The stages that make certificates.
const (
	byPrice  = "price"
	byBlocks = "blocks"
	byExact  = "exact"
)

// State is a solve between two stages. Checkpoints store it as JSON, so its field names are
// part of the work directory's format.
type State struct {
	Step int
	Open bool // a stage has run in this step

	Matching string // on the shelf, like the five that follow
	Proof    string // the best certificate that has been checked against every edge
	Claim    string // a certificate that awaits a scan, or that failed one and is to be redone
	Core     string
	Prices   string // the auction's, which rank the core's edges
	Guide    string // a matching that the next round should lead toward; empty once used

	Weight, Bound, ClaimBound float64
	LastClaim, LastShort      float64 // the bound of the last claim scanned, and what its repair added

	CoreEdges int
	Whole     bool   // the core is the whole graph
	Unchecked bool   // Claim awaits a scan
	Claimant  string // the stage that made Claim
	Next      string // the stage that is to make the next certificate, if any
	Fineness  uint   // of the last auction
	BlockSize int    // of the last Bound
	Rescans   int    // since a different stage made the claim
	Stalls    int    // rounds that gained little, since the last new certificate
	Optimal   bool
	Stop      string // why no step can follow, if that is not a proof or MaxRounds

	Keys    int // of the round under way
	Rounds  []Round
	Passes  int
	Stored  int64
	Dropped int // pairs of a given start that are not edges

	Times    []StageTime
	Unbooked float64 // seconds that belong to the next round
}

// Why a solve stops.
const (
	StopProven    = "proven"
	StopMaxRounds = "max-rounds"
	StopDone      = "done"
	StopStalled   = "stalled"
	StopTooLarge  = "too-large"
)

// Live names the values that the state needs.
func (s State) Live() []string {
	return slices.DeleteFunc([]string{s.Matching, s.Proof, s.Claim, s.Core, s.Prices, s.Guide}, func(name string) bool { return name == "" })
}

// Name names a value made in the current step.
func (j Job) Name(s State, what string) string { return fmt.Sprintf("%s-%d-%s", j.Run, s.Step, what) }

// RoundSeed differs from round to round.
func (j Job) RoundSeed(s State) uint64 { return mix.Hash(j.Seed, uint64(len(s.Rounds))) }

func (j Job) meets(weight, bound float64) bool { return weight >= (1-j.Epsilon)*bound }

// Proven reports whether the matching is known to be within ε of the optimum.
func (j Job) Proven(s State) bool { return s.Optimal || s.Proof != "" && j.meets(s.Weight, s.Bound) }

func (j Job) outOfRounds(s State) bool { return j.MaxRounds >= 0 && len(s.Rounds) > j.MaxRounds }

// Finished returns why no more steps are needed, or "".
func (j Job) Finished(s State) string {
	switch {
	case s.Matching == "":
		return ""
	case s.Stop == StopDone:
		return StopDone
	case j.Proven(s):
		return StopProven
	case s.Unchecked || s.Next == byPrice:
		return "" // the bound may still fall
	case j.outOfRounds(s):
		return StopMaxRounds
	}
	return s.Stop
}

// Hold notes that a stage held so many edges at once.
func (s *State) Hold(edges int) { s.Stored = max(s.Stored, int64(edges)) }

// Spend books a stage's time. A round gets all that was spent since the one before it.
func (s *State) Spend(stage string, seconds float64) {
	if stage == EndStage {
		return
	}
	s.Open = true
	at := slices.IndexFunc(s.Times, func(t StageTime) bool { return t.Stage == stage })
	if at < 0 {
		at, s.Times = len(s.Times), append(s.Times, StageTime{Stage: stage})
	}
	s.Times[at].Seconds += seconds
	if s.Unbooked += seconds; len(s.Rounds) > 0 && s.Rounds[len(s.Rounds)-1].Seconds == 0 {
		s.Rounds[len(s.Rounds)-1].Seconds, s.Unbooked = s.Unbooked, 0
	}
}

// adopt makes m the current matching, as the outcome of a round.
func (j Job) adopt(ctx context.Context, s State, m graph.Matching, phase string) (State, error) {
	s.Matching, s.Weight = j.Name(s, "matching-"+phase), m.Total()
	s.Rounds = append(s.Rounds, Round{Phase: phase, Weight: s.Weight, Bound: s.Bound, Keys: s.Keys})
	s.Keys = 0
	return s, Matchings.Put(ctx, j.Shelf, s.Matching, m)
}

// EndStage is the name of the stage that calls EndStep.
const EndStage = "EndStep"

// EndStep closes a step.
func (j Job) EndStep(ctx context.Context, s State) (State, error) {
	s.Step, s.Open = s.Step+1, false
	return s, j.Publish(ctx, s)
}

func (j Job) latestName() string { return j.Run + "-latest-" + j.Shelf.Token }

// Publish shelves a state from the middle of a job, for Latest.
func (j Job) Publish(ctx context.Context, s State) error {
	data, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return envelope.Results.Put(ctx, j.Shelf, j.latestName(), data)
}

// Latest returns the furthest state that a cancelled job reached from s.
func (j Job) Latest(ctx context.Context, s State) State {
	var latest State
	data, err := envelope.Results.Get(ctx, j.Shelf, j.latestName())
	if err != nil || json.Unmarshal(data, &latest) != nil || latest.Step < s.Step {
		return s
	}
	return latest
}
