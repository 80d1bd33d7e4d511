package driver

import (
	"math"
	"slices"
	"time"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/store/names"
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
	StopRounded   = "rounded"   // the weights span more digits than a proof can hold
)

// Summary accounts for a solve. docs/reference.md describes each field by its JSON name.
type Summary struct {
	Version     int       `json:"version"`
	Weight      float64   `json:"weight"`
	UpperBound  float64   `json:"upper_bound"`
	LowerBound  float64   `json:"lower_bound"`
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

	SourceColumn string              `json:"source_column,omitempty"`
	TargetColumn string              `json:"target_column,omitempty"`
	EmptySeats   *Seats              `json:"empty_seats,omitempty"`
	Kept         *int                `json:"kept,omitempty"`
	ChangeCost   float64             `json:"change_cost,omitempty"`
	GreedyStart  bool                `json:"greedy_start,omitempty"`
	Rounded      bool                `json:"rounded,omitempty"`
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
	Cutoff      int64 `json:"cutoff"`
}

func skippedIn(g ingest.Graph) Skipped {
	return Skipped{
		Loops: g.Skipped.Loops, NonPositive: g.Skipped.NonPositive, Repeated: g.Skipped.Repeated,
		Forbidden: g.Skipped.Forbidden, Missing: g.Report.Missing, Cutoff: g.Skipped.CutOff,
	}
}

// Round is the state after one change to the matching.
type Round struct {
	Phase      string  `json:"phase"` // start, layered, exact, assign or fill
	Weight     float64 `json:"weight"`
	UpperBound float64 `json:"upper_bound"`
	LowerBound float64 `json:"lower_bound"`
	Pairs      int     `json:"pairs,omitempty"` // given with capacities, and for the objectives that count them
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
	NewBound                  // the latest Round's bound has come closer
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
	summary.SourceColumn = g.Report.Ends[0]
	summary.TargetColumn = g.Report.Ends[1]
	summary.Stages = []Stage{{"Read", max(0, time.Since(s.began).Seconds()-g.SpreadSeconds), false}}
	if g.SpreadSeconds > 0 {
		summary.Stages = append(summary.Stages, Stage{"Read", g.SpreadSeconds, true})
	}
	summary.Regions = 1
	s.inputRounded = g.Report.Rounded > 0
	for _, note := range g.Report.Notes {
		s.note(note)
	}
	for _, warning := range g.Report.Doubts(s.given...) {
		s.warn(warning)
	}
	s.note("read " + words.Count(g.Edges, "edge") + " among " + words.Count(int64(g.Vertices), "vertex"))
}

// roundOf puts a round in the objective's terms: the optimum lies between its weight and its bound.
func (s *solve) roundOf(r engine.RoundRecord) Round {
	weight := s.problem().Gain(s.pairs.ownGain(r.Weight))
	bound := s.problem().Gain(s.pairs.ownGain(max(r.Bound, r.Weight))) // rounding can put it a hair below
	if r.Pairs > 0 {
		r.Pairs += len(s.pairs.fixed)
	}
	return Round{
		Phase: string(r.Phase), Weight: weight, UpperBound: max(weight, bound), LowerBound: min(weight, bound),
		Pairs: r.Pairs, Keys: r.Keys, Seconds: r.Seconds,
	}
}

// record takes in the rounds of a state, and reports those that are new.
func (s *solve) record(state engine.State) {
	summary := &s.result.Summary
	reported := len(summary.Rounds)
	boundFell := state.Proof.Bound < s.lastBound
	s.lastBound = state.Proof.Bound
	summary.Rounds = summary.Rounds[:0]

	for i, r := range state.Record.Rounds {
		isLast := i == len(state.Record.Rounds)-1
		if isLast {
			r.Bound = state.Proof.Bound
			r.Seconds += state.Record.Unbooked
		}
		round := s.roundOf(r)
		summary.Rounds = append(summary.Rounds, round)

		if i >= reported {
			s.emit(Event{Kind: NewRound, Number: i, Round: round})
		} else if isLast && boundFell {
			s.emit(Event{Kind: NewBound, Number: i, Round: round})
		}
	}
}

// judge says how close the last round is to the optimum.
func (s *solve) judge() {
	summary := &s.result.Summary
	last := s.withOwnWeight(summary.Rounds[len(summary.Rounds)-1])
	summary.Weight, summary.UpperBound, summary.LowerBound = last.Weight, last.UpperBound, last.LowerBound
	switch {
	case last.LowerBound == last.UpperBound:
		summary.Ratio = 1
	case last.LowerBound >= 0:
		summary.Ratio = last.LowerBound / last.UpperBound
	case last.UpperBound < 0:
		summary.Ratio = last.UpperBound / last.LowerBound
	}

	summary.Certified = summary.Stop == StopProven || summary.Stop == StopDone && engine.Meets(last.Weight, last.UpperBound, s.Epsilon)
	summary.Rounded = summary.Stop == StopRounded || s.inputRounded && s.Epsilon == 0 && s.pairsAreHuge()
	summary.Certified = summary.Certified && !summary.Rounded
}

// pairsAreHuge reports whether a whole number that was rounded could be among the pairs, or rival them.
func (s *solve) pairsAreHuge() bool {
	size := 0.0
	for e := range s.result.pairs.All() {
		size += math.Abs(e.W)
	}
	return size >= 1<<52
}

func (r *Result) emptySeats() *Seats {
	if r.capacity == nil {
		return nil
	}
	var empty Seats
	for v, seats := range r.pairs.Room(r.names.Len(), r.capacity) {
		if r.names.Sides[v] == names.Left {
			empty.Left += int64(seats)
		} else {
			empty.Right += int64(seats)
		}
	}
	return &empty
}

// endedOnGreedyStart reports whether the start was within ε, though not known to be the best.
func (s *solve) endedOnGreedyStart() bool {
	summary := &s.result.Summary
	isImproved := slices.ContainsFunc(summary.Rounds, func(r Round) bool {
		return r.Phase != string(engine.PhaseStart) && r.Phase != string(engine.PhaseFill) && r.Weight != summary.Rounds[0].Weight
	})
	return summary.Stop == StopProven && s.Epsilon > 0 && summary.Ratio < 1 && s.Start == startGreedy && !isImproved
}

// summarize fills in what follows from the options and the last round.
func (s *solve) summarize() {
	s.judge()

	summary := &s.result.Summary
	summary.Version = 1
	summary.Pairs = s.result.pairs.Len()
	summary.EmptySeats = s.result.emptySeats()
	summary.Seconds = time.Since(s.began).Seconds()
	summary.Method = s.Method
	summary.Objective = s.Objective
	summary.Epsilon = s.Epsilon
	summary.ChangeCost = s.ChangeCost
	summary.GreedyStart = s.endedOnGreedyStart()
	summary.Seed = s.Seed
	summary.Runner = s.Runner
}
