package engine

import (
	"context"
	"slices"

	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/stage"
	"example.com/augmatch/internal/store/workdir"
)

// Solve is a job and how far it has come. Copies of it share no memory that a stage changes.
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

// Job returns what stays the same.
func (s *Solve) Job() Job { return s.job }

// Next returns the stage that is to run.
func (s *Solve) Next() Stage { return Next(s.job, s.state) }

// TakesWhole reports whether the next scan puts every edge into the core. A core that is there already
// is scanned as ever, since a checkpoint may have been made under another budget.
func (s *Solve) TakesWhole() bool { return s.Core.Name == "" && s.FitsCore() }

// Part is a piece of a stage.
type Part = stage.Part[Solve]

// Step runs the next stage of a solve in this process.
type Step = func(context.Context, *Solve) error

// RunHere takes a solve that is part of a larger one to its end, and keeps no more than that needs.
func (s *Solve) RunHere(ctx context.Context, step Step) error {
	for s.Next() != None {
		if err := step(ctx, s); err != nil {
			return err
		}
		s.Store.Forget(slices.Concat(s.Live(), s.Graph.Live(), []string{s.GivenName()})...)
	}
	return nil
}

// Runs implements stage.Task.
func (s Solve) Runs(name Stage) bool { return s.Next() == name }

// Layout implements stage.Task.
func (s Solve) Layout() stage.Layout {
	return stage.Layout{Store: s.Store, Shards: s.Shards, Slots: s.Slots}
}

// Spend implements stage.Task.
func (s Solve) Spend(t stage.Time) Solve {
	s.Record.spend(t)
	return s
}

// RoundSeed differs from round to round.
func (s *Solve) RoundSeed() uint64 { return mix.Hash(s.Seed, uint64(len(s.Record.Rounds))) }

// EndStep closes the step in which a stage has changed the given state. Each stage is a step, whose
// number makes the names of its values unique. It stores the state, for Latest.
func (s *Solve) EndStep(ctx context.Context, ran Stage, before State) error {
	s.Search, s.Division.Exhausted = searchAfter(s.job, ran, before, s.state)
	s.Step++

	// The auction's bound belongs to the round that follows it, unless none does.
	if s.Proof.Bound != before.Proof.Bound && (ran != Price || s.Proven(s.state)) {
		s.Record.LastRound().Bound = s.Proof.Bound
	}
	if s.IsRegion() {
		return nil
	}
	return workdir.PutJSON(ctx, s.Store, s.LatestName(), s.state)
}

// ScanSeed differs from pass to pass.
func (s *Solve) ScanSeed() uint64 { return mix.Hash(^s.Seed, uint64(s.Record.Passes)) }

// LatestName is the one name that each step writes anew.
func (j Job) LatestName() string { return j.Run + "-latest-" + j.Store.Token }

// Latest returns the furthest state that a cancelled job reached from s.
func (j Job) Latest(ctx context.Context, s State) State {
	latest, err := workdir.GetJSON[State](ctx, j.Store, j.LatestName())
	if err != nil || latest.Step < s.Step {
		return s
	}
	return latest
}
