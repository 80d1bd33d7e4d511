package engine

import "slices"

// Record accounts for the work so far. Shards share its slices, so a change copies them first.
type Record struct {
	Rounds  []RoundRecord
	Keys    int // of the round under way
	Passes  int
	Stored  int64
	Dropped int // pairs of a given start that are not edges

	Times    []StageTime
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

// StageTime is the time spent in a part of a stage so far.
type StageTime struct {
	Stage   string
	Seconds float64
	Spread  bool // the work divides among workers
}

// Seconds returns all the time spent.
func (s State) Seconds() float64 {
	total := 0.0
	for _, t := range s.Record.Times {
		total += t.Seconds
	}
	return total
}

// hold notes that a stage held so many edges at once.
func (r *Record) hold(edges int) { r.Stored = max(r.Stored, int64(edges)) }

func (r *Record) addRound(phase Phase, weight, bound float64) {
	r.Rounds = append(slices.Clip(r.Rounds), RoundRecord{Phase: phase, Weight: weight, Bound: bound, Keys: r.Keys})
	r.Keys = 0
}

// addRegions books the work of a round's regions. If they ran side by side, a stage took as long as its slowest.
func (r *Record) addRegions(regions []Solve, sideBySide bool) {
	var parts []string
	seconds := map[string]float64{}
	for _, region := range regions {
		r.Stored = max(r.Stored, region.Record.Stored)
		for _, round := range region.Record.Rounds {
			r.Keys += round.Keys
		}
		for _, t := range region.Record.Times {
			sofar, known := seconds[t.Stage]
			if !known {
				parts = append(parts, t.Stage)
			}
			seconds[t.Stage] = sofar + t.Seconds
			if sideBySide {
				seconds[t.Stage] = max(sofar, t.Seconds)
			}
		}
	}
	for _, part := range parts {
		r.spend(part, seconds[part], true)
	}
}

// lastRound returns the latest round, to be changed.
func (r *Record) lastRound() *RoundRecord {
	r.Rounds = slices.Clone(r.Rounds)
	return &r.Rounds[len(r.Rounds)-1]
}

// spend books time. A round gets all that was spent since the one before it.
func (r *Record) spend(part string, seconds float64, spread bool) {
	r.Times = slices.Clone(r.Times)
	at := slices.IndexFunc(r.Times, func(t StageTime) bool { return t.Stage == part && t.Spread == spread })
	if at < 0 {
		at = len(r.Times)
		r.Times = append(r.Times, StageTime{Stage: part, Spread: spread})
	}
	r.Times[at].Seconds += seconds

	r.Unbooked += seconds
	if len(r.Rounds) > 0 && r.Rounds[len(r.Rounds)-1].Seconds == 0 {
		r.lastRound().Seconds = r.Unbooked
		r.Unbooked = 0
	}
}
