package driver

import (
	"time"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/store/ingest"
	"example.com/augmatch/internal/words"
	"example.com/augmatch/unweighted"
)

// Why a solve stopped.
const (
	StopProven    = "proven"     // the weight is within ε of the bound
	StopDone      = "done"       // a method that takes no ε ran to its end
	StopMaxRounds = "max-rounds" // this and the rest came before the proof
	StopTimeLimit = "time-limit"
	StopInterrupt = "interrupt"
	StopStalled   = "stalled"   // Paper gained next to nothing for many rounds
	StopTooLarge  = "too-large" // what would have come next does not fit in memory
)

// Summary accounts for a solve. docs/reference.md describes each field by its JSON name.
type Summary struct {
	Version     int       `json:"version"`
	Weight      float64   `json:"weight"`
	UpperBound  float64   `json:"upper_bound"`
	Ratio       float64   `json:"ratio"`
	Certified   bool      `json:"certified"`
	Stop        string    `json:"stop"`
	Pairs       int       `json:"pairs"`
	Vertices    int       `json:"vertices"`
	Edges       int64     `json:"edges"`
	Bipartite   bool      `json:"bipartite"`
	Skipped     Skipped   `json:"skipped"`
	Method      Method    `json:"method"`
	Objective   Objective `json:"objective"`
	Epsilon     float64   `json:"epsilon"`
	Seed        uint64    `json:"seed"`
	Runner      string    `json:"runner"`
	Regions     int       `json:"regions"`
	Jobs        int       `json:"jobs"`
	Passes      int       `json:"passes"`
	StoredEdges int64     `json:"stored_edges"`
	Seconds     float64   `json:"seconds"`
	Rounds      []Round   `json:"rounds"`
	Stages      []Stage   `json:"stages"`
	Inputs      []string  `json:"inputs"`

	Resumed      bool                `json:"resumed,omitempty"`
	DroppedPairs int                 `json:"dropped_pairs,omitempty"`
	Branches     []unweighted.Branch `json:"branches,omitempty"`
	Counters     map[string]int64    `json:"counters,omitempty"`
	Warnings     []string            `json:"warnings,omitempty"`
}

// Skipped counts the rows that did not become edges of their own.
type Skipped struct {
	Loops       int64 `json:"loops"`
	NonPositive int64 `json:"non_positive"`
	Repeated    int64 `json:"repeated"`
	Forbidden   int64 `json:"forbidden"`
	Missing     int64 `json:"missing"`
}

func skippedIn(g ingest.Graph) Skipped {
	return Skipped{
		Loops: g.Skipped.Loops, NonPositive: g.Skipped.NonPositive, Repeated: g.Skipped.Repeated,
		Forbidden: g.Skipped.Forbidden, Missing: g.Report.Missing,
	}
}

// Round is the state after one change to the matching.
type Round struct {
	Phase      string  `json:"phase"` // start, layered, exact or fill
	Weight     float64 `json:"weight"`
	UpperBound float64 `json:"upper_bound"`
	Keys       int     `json:"keys"`
	Seconds    float64 `json:"seconds"`
}

// Stage is the time spent in one stage over all rounds.
type Stage struct {
	Name    string  `json:"name"`
	Seconds float64 `json:"seconds"`
	Spread  bool    `json:"spread"` // its work divides among workers
}

// EventKind tells events apart. Later releases may add kinds.
type EventKind int

// The kinds of event.
const (
	Note     EventKind = iota // Message says what is happening or was found
	Warning                   // Message says what may be wrong
	NewRound                  // Round has ended
	NewBound                  // the latest Round's bound has fallen
)

// Event is a report of progress.
type Event struct {
	Kind    EventKind
	Message string
	Number  int // of the round; the start is 0
	Round   Round
}

func (s *solve) emit(e Event) {
	if s.Progress != nil {
		s.Progress(e)
	}
}

func (s *solve) note(message string) { s.emit(Event{Kind: Note, Message: message}) }

func (s *solve) warn(message string) {
	s.result.Summary.Warnings = append(s.result.Summary.Warnings, message)
	s.emit(Event{Kind: Warning, Message: message})
}

// announce says what is about to be read.
func (s *solve) announce() {
	switch files := s.source.Files; len(files) {
	case 0:
		s.note("reading edges")
	case 1:
		s.note("reading " + files[0].Name)
	default:
		s.note("reading " + files[0].Name + " and " + words.Count(int64(len(files)-1), "other file"))
	}
}

// describe records what was read, and how long that took.
func (s *solve) describe(g ingest.Graph) {
	summary := &s.result.Summary
	summary.Vertices, summary.Edges, summary.Skipped = g.Vertices, g.Edges, skippedIn(g)
	summary.Bipartite, summary.Inputs = g.Report.Bipartite, append([]string{}, g.Report.Notes...)
	summary.Stages = []Stage{{"Read", time.Since(s.began).Seconds(), s.usesBeam()}}
	summary.Regions = 1
	for _, note := range g.Report.Notes {
		s.note(note)
	}
	for _, warning := range g.Report.Warnings {
		s.warn(warning)
	}
	s.note("read " + words.Count(g.Edges, "edge") + " among " + words.Count(int64(g.Vertices), "vertex"))
}

// record takes in the rounds of a state, and reports those that are new.
func (s *solve) record(state engine.State) {
	summary := &s.result.Summary
	reported := len(summary.Rounds)
	boundFell := state.Proof.Bound < summary.UpperBound
	summary.UpperBound = state.Proof.Bound
	summary.Rounds = summary.Rounds[:0]

	for i, r := range state.Record.Rounds {
		round := Round{string(r.Phase), r.Weight, r.Bound, r.Keys, r.Seconds}
		isLast := i == len(state.Record.Rounds)-1
		if isLast {
			round.UpperBound = state.Proof.Bound
			round.Seconds += state.Record.Unbooked
		}
		if s.Objective == MaxWeight {
			round.UpperBound = max(round.UpperBound, round.Weight) // rounding can put it a hair below
		}
		summary.Rounds = append(summary.Rounds, round)

		if i >= reported {
			s.emit(Event{Kind: NewRound, Number: i, Round: round})
		} else if isLast && boundFell {
			s.emit(Event{Kind: NewBound, Number: i, Round: round})
		}
	}
}

// summarize fills in what follows from the options and the last round.
func (s *solve) summarize() {
	summary := &s.result.Summary
	last := summary.Rounds[len(summary.Rounds)-1]
	summary.Weight = last.Weight
	summary.UpperBound = last.UpperBound
	summary.Ratio = 1
	if last.UpperBound != last.Weight {
		summary.Ratio = last.Weight / last.UpperBound
	}
	summary.Certified = summary.Stop == StopProven || last.Weight >= (1-s.Epsilon)*last.UpperBound

	summary.Version = 1
	summary.Pairs = s.result.matching.Size()
	summary.Seconds = time.Since(s.began).Seconds()
	summary.Method = s.Method
	summary.Objective = s.Objective
	summary.Epsilon = s.Epsilon
	summary.Seed = s.Seed
	summary.Runner = s.Runner
}
