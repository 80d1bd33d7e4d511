// Package checkpoint holds the stored form of a solve's state.
package checkpoint

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/scanning"
	"example.com/augmatch/internal/engine/stages"
	"example.com/augmatch/internal/engine/weight"
	"example.com/augmatch/internal/stage"
	"example.com/augmatch/internal/store/packed"
)

// Checkpoint is the stored form of a State, as JSON. Its fields' names and values are part of
// the work directory's format, so they keep the words of version 1.
type Checkpoint struct {
	Step int
	Open bool // always false

	Matching, Proof, Claim, Core, Prices, Guide string

	Weight, Bound, ClaimBound float64
	LastClaim, LastShort      float64

	CoreEdges int
	Whole     bool
	Unchecked bool
	Claimant  engine.Stage
	Next      engine.Stage
	Fineness  uint
	BlockSize int
	Rescans   int
	Stalls    int // in an assignment, above 0 if it is strict
	Optimal   bool
	Stop      string

	Maximal          bool
	RegionPrices     string
	RegionLoads      string
	RegionsExhausted bool
	ClaimRounded     bool   `json:",omitempty"`
	Capacities       string `json:",omitempty"`

	Keys     int
	Rounds   []storedRound
	Passes   int
	Stored   int64
	Dropped  int
	Times    stage.Times
	Unbooked float64
}

type storedRound struct {
	Phase         engine.Phase
	Weight, Bound float64
	Keys          int
	Pairs         int `json:",omitempty"`
	Seconds       float64
}

// Of returns a state's stored form.
func Of(s engine.State) Checkpoint {
	c := Checkpoint{
		Step:     s.Step,
		Matching: s.Matching.Name, Weight: s.Matching.Weight, Maximal: s.Matching.Maximal,
		Proof: s.Proof.Name, Bound: s.Proof.Bound, Optimal: s.Proof.Optimal,

		Claim: s.Candidate.Name, ClaimBound: s.Candidate.Bound, Claimant: s.Candidate.MadeBy,
		Unchecked: s.Candidate.Unchecked, Rescans: s.Candidate.Rescans,
		LastClaim: s.Candidate.LastBound, LastShort: s.Candidate.LastShortfall, ClaimRounded: s.Candidate.Rounded,

		Core: s.Core.Name, CoreEdges: s.Core.Edges, Whole: s.Core.Whole,
		Prices: s.Core.Prices, Fineness: s.Core.Fineness, Guide: s.Core.Guide, Capacities: s.Core.Capacities,

		Next: s.Search.Pending, Stalls: s.Search.Stalls,
		BlockSize: s.Search.BlockSize, Stop: string(s.Search.Stop),

		RegionPrices: s.Division.Prices, RegionLoads: s.Division.Loads, RegionsExhausted: s.Division.Exhausted,

		Keys: s.Record.Keys, Passes: s.Record.Passes, Stored: s.Record.Stored,
		Dropped: s.Record.Dropped, Times: s.Record.Times, Unbooked: s.Record.Unbooked,
	}
	for _, round := range s.Record.Rounds {
		c.Rounds = append(c.Rounds, storedRound(round))
	}
	if s.Search.Strict {
		c.Stalls = 1
	}
	return c
}

func (c Checkpoint) state() engine.State {
	s := engine.State{
		Step:     c.Step,
		Matching: engine.Matching{Name: c.Matching, Weight: c.Weight, Maximal: c.Maximal},
		Proof:    engine.Proof{Name: c.Proof, Bound: c.Bound, Optimal: c.Optimal},
		Candidate: engine.Candidate{
			Name: c.Claim, Bound: c.ClaimBound, MadeBy: c.Claimant, Unchecked: c.Unchecked,
			Rescans: c.Rescans, LastBound: c.LastClaim, LastShortfall: c.LastShort, Rounded: c.ClaimRounded,
		},
		Core: engine.Core{
			Name: c.Core, Edges: c.CoreEdges, Whole: c.Whole, Capacities: c.Capacities,
			Prices: c.Prices, Fineness: c.Fineness, Guide: c.Guide,
		},
		Division: engine.Division{Prices: c.RegionPrices, Loads: c.RegionLoads, Exhausted: c.RegionsExhausted},
		Search:   engine.Search{Pending: c.Next, Stalls: c.Stalls, BlockSize: c.BlockSize, Stop: engine.Stop(c.Stop)},
		Record:   engine.Record{Keys: c.Keys, Passes: c.Passes, Stored: c.Stored, Dropped: c.Dropped, Times: c.Times, Unbooked: c.Unbooked},
	}
	for _, round := range c.Rounds {
		s.Record.Rounds = append(s.Record.Rounds, engine.RoundRecord(round))
	}
	if c.Capacities != "" && c.Stalls > 0 {
		s.Search.Stalls, s.Search.Strict = 0, true
	}
	return s
}

// Restore returns the state in a checkpoint that was read from the named file. It reads every
// value that the state names, and checks that they fit it and the graph.
func (c Checkpoint) Restore(ctx context.Context, job engine.Job, file string) (engine.State, error) {
	damaged := func(name, cause string) (engine.State, error) {
		return engine.State{}, fmt.Errorf("%s: %w: %s", job.Store.Dir.Path(name), packed.ErrDamaged, cause)
	}
	s := engine.NewSolve(job, c.state())
	solver := scanning.SolverOf(job)

	// Version 1 ended an objective that counts pairs with a plain matching, and no proof.
	lacksProof := job.Problem.CountsPairs() && s.Proof.Name == ""
	if lacksProof {
		solver = weight.Solver{}
	}
	if c.Open || !coherent(&s) || !solver.Coherent(&s) {
		return damaged(file, "it contradicts itself")
	}

	fits, err := solver.Fits(ctx, &s)
	if err != nil {
		return engine.State{}, err
	}
	for _, name := range s.Live() {
		if fit, read := fits[name]; read && !fit {
			return damaged(name, "it does not fit the checkpoint")
		}
	}

	if lacksProof {
		return engine.State{Step: s.Step, Inherited: s.Matching.Name}, nil
	}
	return s.State(), nil
}

// coherent checks what holds after any step, whatever the method.
func coherent(s *engine.Solve) bool {
	rounds := s.Record.Rounds
	switch {
	case !s.Started() || s.Step < 1 || s.Search.Stalls < 0:
		return false
	case len(rounds) == 0 || rounds[len(rounds)-1].Weight != s.Matching.Weight:
		return false
	case !isStage(s.Search.Pending) || !isStage(s.Candidate.MadeBy):
		return false
	default:
		return !slices.ContainsFunc(s.Live(), func(name string) bool { return !madeBefore(name, s.Run, s.Step) })
	}
}

func isStage(word engine.Stage) bool { return word == engine.None || stages.Find(word).Stage == word }

// madeBefore reports whether name is that of one of a run's values from before a step.
// A later one would be written again with other content.
func madeBefore(name, run string, step int) bool {
	var made int
	_, err := fmt.Sscanf(name, run+"-%d-", &made)
	return err == nil && made < step && !strings.ContainsAny(name, "/\\.\x00")
}
