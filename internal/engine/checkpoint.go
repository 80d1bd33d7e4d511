package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/store/packed"
)

// Checkpoint is the stored form of a State, as JSON. Its fields' names and values are part of
// the work directory's format, so they keep the words of version 1.
type Checkpoint struct {
	Step int
	Open bool

	Matching, Proof, Claim, Core, Prices, Guide string

	Weight, Bound, ClaimBound float64
	LastClaim, LastShort      float64

	CoreEdges int
	Whole     bool
	Unchecked bool
	Claimant  string
	Next      string
	Fineness  uint
	BlockSize int
	Rescans   int
	Stalls    int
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
	Times    []storedTime
	Unbooked float64
}

type storedRound struct {
	Phase         Phase
	Weight, Bound float64
	Keys          int
	Pairs         int `json:",omitempty"`
	Seconds       float64
}

type storedTime struct {
	Stage   string
	Seconds float64
	Spread  bool
}

// storedStages gives the stored word for each stage that a state can mention.
var storedStages = map[Stage]string{None: "", Price: "price", Bound: "blocks", Exact: "exact", CountKeys: "count-keys", Soften: "soften"}

// unknownStage stands for a stored word that means nothing.
const unknownStage Stage = "?"

func stageStoredAs(word string) Stage {
	for stage, stored := range storedStages {
		if stored == word {
			return stage
		}
	}
	return unknownStage
}

// Checkpoint returns the state's stored form.
func (s State) Checkpoint() Checkpoint {
	c := Checkpoint{
		Step: s.Step, Open: s.Open,
		Matching: s.Matching.Name, Weight: s.Matching.Weight, Maximal: s.Matching.Maximal,
		Proof: s.Proof.Name, Bound: s.Proof.Bound, Optimal: s.Proof.Optimal,

		Claim: s.Candidate.Name, ClaimBound: s.Candidate.Bound, Claimant: storedStages[s.Candidate.MadeBy],
		Unchecked: s.Candidate.Unchecked, Rescans: s.Candidate.Rescans,
		LastClaim: s.Candidate.LastBound, LastShort: s.Candidate.LastShortfall, ClaimRounded: s.Candidate.Rounded,

		Core: s.Core.Name, CoreEdges: s.Core.Edges, Whole: s.Core.Whole,
		Prices: s.Core.Prices, Fineness: s.Core.Fineness, Guide: s.Core.Guide, Capacities: s.Core.Capacities,

		Next: storedStages[s.Search.Pending], Stalls: s.Search.Stalls,
		BlockSize: s.Search.BlockSize, Stop: string(s.Search.Stop),

		RegionPrices: s.Division.Prices, RegionLoads: s.Division.Loads, RegionsExhausted: s.Division.Exhausted,

		Keys: s.Record.Keys, Passes: s.Record.Passes, Stored: s.Record.Stored,
		Dropped: s.Record.Dropped, Unbooked: s.Record.Unbooked,
	}
	for _, round := range s.Record.Rounds {
		c.Rounds = append(c.Rounds, storedRound(round))
	}
	for _, t := range s.Record.Times {
		c.Times = append(c.Times, storedTime(t))
	}
	return c
}

func (c Checkpoint) state() State {
	s := State{
		Step:     c.Step,
		Open:     c.Open,
		Matching: Matching{Name: c.Matching, Weight: c.Weight, Maximal: c.Maximal},
		Proof:    Proof{Name: c.Proof, Bound: c.Bound, Optimal: c.Optimal},
		Candidate: Candidate{
			Name: c.Claim, Bound: c.ClaimBound, MadeBy: stageStoredAs(c.Claimant), Unchecked: c.Unchecked,
			Rescans: c.Rescans, LastBound: c.LastClaim, LastShortfall: c.LastShort, Rounded: c.ClaimRounded,
		},
		Core: Core{
			Name: c.Core, Edges: c.CoreEdges, Whole: c.Whole, Capacities: c.Capacities,
			Prices: c.Prices, Fineness: c.Fineness, Guide: c.Guide,
		},
		Division: Division{Prices: c.RegionPrices, Loads: c.RegionLoads, Exhausted: c.RegionsExhausted},
		Search:   Search{Pending: stageStoredAs(c.Next), Stalls: c.Stalls, BlockSize: c.BlockSize, Stop: Stop(c.Stop)},
		Record:   Record{Keys: c.Keys, Passes: c.Passes, Stored: c.Stored, Dropped: c.Dropped, Unbooked: c.Unbooked},
	}
	for _, round := range c.Rounds {
		s.Record.Rounds = append(s.Record.Rounds, RoundRecord(round))
	}
	for _, t := range c.Times {
		s.Record.Times = append(s.Record.Times, StageTime(t))
	}
	return s
}

// Restore returns the state in a checkpoint that was read from the named file. It reads every
// value that the state names, and checks that they fit it and the graph.
func (j Job) Restore(ctx context.Context, c Checkpoint, file string) (State, error) {
	damaged := func(name, cause string) error {
		return fmt.Errorf("%s: %w: %s", j.Store.Dir.Path(name), packed.ErrDamaged, cause)
	}
	s := c.state()
	if !j.coherent(s) {
		return s, damaged(file, "it contradicts itself")
	}

	valuesFit := j.matchingFits
	if s.Core.Capacities != "" {
		valuesFit = j.assignmentFits
	}
	fits, err := valuesFit(ctx, s)
	if err != nil {
		return s, err
	}
	for _, name := range s.Live() {
		if fit, read := fits[name]; read && !fit {
			return s, damaged(name, "it does not fit the checkpoint")
		}
	}

	if j.lacksProof(s) {
		return State{Step: s.Step, Inherited: s.Matching.Name}, nil
	}
	return s, nil
}

// lacksProof reports whether s is how version 1 ended an objective that counts pairs.
func (j Job) lacksProof(s State) bool { return j.CountsPairs() && s.Proof.Name == "" }

// matchingFits reads the values of a state, and says by name whether each fits it and the graph.
func (j Job) matchingFits(ctx context.Context, s State) (map[string]bool, error) {
	l := j.loader(ctx)
	n := j.Graph.Vertices
	m := load(l, Matchings, s.Matching.Name)
	proof := load(l, Certificates, s.Proof.Name)
	fits := map[string]bool{
		s.Matching.Name:   len(m.Mate) == n && m.Total() == s.Matching.Weight,
		s.Proof.Name:      len(proof.Price) == n && proof.Bound() == s.Proof.Bound,
		s.Division.Prices: len(load(l, prices, s.Division.Prices)) == n,
		s.Division.Loads:  len(load(l, loads, s.Division.Loads)) == n,
	}
	if s.Core.Name != "" && !j.inRegions(s) {
		fits[s.Candidate.Name] = len(load(l, Certificates, s.Candidate.Name).Price) == n
		fits[s.Core.Prices] = len(load(l, prices, s.Core.Prices)) == n
		fits[s.Core.Guide] = len(load(l, Mates, s.Core.Guide)) == n
		fits[s.Core.Name] = !slices.ContainsFunc(load(l, cores, s.Core.Name), func(e graph.Edge) bool { return int(e.V) >= n })
	}
	return fits, l.err
}

// coherent reports whether a step could have ended in s.
func (j Job) coherent(s State) bool {
	rounds := s.Record.Rounds
	if !s.Started() || s.Step < 1 || s.Open || s.Search.Stalls < 0 {
		return false
	}
	if len(rounds) == 0 || rounds[len(rounds)-1].Weight != s.Matching.Weight {
		return false
	}
	for _, name := range s.Live() {
		if !j.madeBefore(name, s.Step) {
			return false
		}
	}
	if j.Assigns() && !j.lacksProof(s) {
		hasValues := s.Core.Name != "" && s.Core.Capacities != "" && s.Proof.Name != ""
		return hasValues && (s.Candidate.Name != "" && !s.Core.Whole || !s.Candidate.Unchecked)
	}
	if s.Core.Capacities != "" {
		return false
	}
	if j.isSingle() || j.lacksProof(s) {
		return s.Search.Pending == None && !s.Candidate.Unchecked && (s.Proof.Optimal || s.Search.Stop == StopDone)
	}

	pending := s.Search.Pending
	if s.Division.Prices != "" {
		hasNoCore := s.Core == Core{} && s.Candidate == Candidate{}
		return hasNoCore && s.Division.Loads != "" && s.Proof.Name != "" && (pending == None || pending == Soften)
	}

	unpriced := pending == Price || pending == CountKeys && j.Method == MethodPaper
	exactGoesOn := s.Candidate.MadeBy == Exact && !s.Proof.Optimal && s.Search.Stop != StopRounded
	switch {
	case s.Core.Name == "" || s.Proof.Name == "":
		return false
	case pending == unknownStage || pending == Soften || s.Candidate.MadeBy == unknownStage:
		return false
	case !unpriced && (s.Core.Prices == "" || pending == CountKeys):
		return false
	case s.Candidate.Name == "" && (s.Candidate.Unchecked || exactGoesOn):
		return false
	default:
		return !exactGoesOn || pending != None || s.Candidate.Unchecked
	}
}

// madeBefore reports whether name is that of one of this solve's values from before a step.
// A later one would be written again with other content.
func (j Job) madeBefore(name string, step int) bool {
	var made int
	_, err := fmt.Sscanf(name, j.Run+"-%d-", &made)
	return err == nil && made < step && !strings.ContainsAny(name, "/\\.\x00")
}
