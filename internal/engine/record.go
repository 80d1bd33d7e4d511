package engine

import (
	"slices"

	"example.com/augmatch/internal/stage"
)

// Record accounts for the work so far. Shards share its slices, so a change copies them first.
type Record struct {
	Rounds  []RoundRecord
	Keys    int // of the round under way
	Passes  int
	Stored  int64
	Dropped int // pairs of a given start that are not edges

	Times    stage.Times
	Unbooked float64 // seconds that belong to the next round
}

// Phase is how a round changed the matching.
type Phase string

// The phases.
const (
	PhaseStart   Phase = "start"
	PhaseLayered Phase = "layered"
	PhaseFill    Phase = "fill"
	PhaseExact   Phase = "exact"
	PhaseAssign  Phase = "assign"
)

// RoundRecord is the state after one change to the matching.
type RoundRecord struct {
	Phase   Phase
	Weight  float64
	Bound   float64
	Keys    int
	Pairs   int // only Assign counts them
	Seconds float64
}

// Hold notes that a stage held this number of edges at once.
func (r *Record) Hold(edges int) { r.Stored = max(r.Stored, int64(edges)) }

// AddRound notes a change to the matching.
func (r *Record) AddRound(phase Phase, weight, bound float64) {
	r.Rounds = append(slices.Clip(r.Rounds), RoundRecord{Phase: phase, Weight: weight, Bound: bound, Keys: r.Keys})
	r.Keys = 0
}

// LastRound returns the latest round, to be changed.
func (r *Record) LastRound() *RoundRecord {
	r.Rounds = slices.Clone(r.Rounds)
	return &r.Rounds[len(r.Rounds)-1]
}

// spend books time. A round gets all that was spent since the one before it.
func (r *Record) spend(t stage.Time) {
	r.Times = r.Times.Add(t)
	r.Unbooked += t.Seconds
	if len(r.Rounds) > 0 && r.Rounds[len(r.Rounds)-1].Seconds == 0 {
		r.LastRound().Seconds = r.Unbooked
		r.Unbooked = 0
	}
}
