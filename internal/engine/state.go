package engine

import "slices"

// State is a solve between two stages. Its parts name their large values in the store.
type State struct {
	Step int

	Matching  Matching
	Proof     Proof
	Candidate Candidate
	Core      Core
	Division  Division
	Search    Search
	Record    Record

	Inherited string // before the start: a matching without a proof, from a checkpoint of version 1
}

// Matching is the best matching so far. Before the start it has no name.
type Matching struct {
	Name   string
	Weight float64

	// It is known that no edge joins two unmatched vertices or, where pairs are counted, that the proof
	// bounds their number too.
	Maximal bool
}

// Proof is the best certificate that has been checked against every edge.
type Proof struct {
	Name    string
	Bound   float64
	Optimal bool // the matching is a heaviest one, whatever rounding did to the bound
}

// Candidate is the latest certificate of the core. It may fall short on other edges.
type Candidate struct {
	Name      string // empty unless it awaits a scan, or failed one and is to be made again
	Bound     float64
	MadeBy    Stage
	Unchecked bool // it awaits a scan
	Rounded   bool // Exact made it, but rounding keeps it from proving the optimum

	Rescans       int     // since a different stage made one
	LastBound     float64 // of the last candidate scanned
	LastShortfall float64 // what that one's repair added
}

// Core is the subgraph that one worker holds, and what is known of its best matching.
type Core struct {
	Name  string
	Edges int
	Whole bool // it is the whole graph

	Capacities string // of the vertices, if Assign solves it

	Prices     string  // the auction's, which rank the edges; in an assignment, those that cover the edges outside
	PriceBound float64 // their sum, which only a region needs
	Fineness   uint    // of that auction
	Guide      string  // a matching that the next round should lead toward; empty once used

	// A region's certificates cover its edges less their floors, which have prices of their own.
	Reduced, ReducedPrices string
}

// Covered names the edges that the core's certificates cover, and the prices on them.
func (c Core) Covered() (edges, prices string) {
	if c.Reduced != "" {
		return c.Reduced, c.ReducedPrices
	}
	return c.Name, c.Prices
}

// Division is what a solve in several regions keeps in place of a core.
type Division struct {
	Prices    string // they cover every edge, and steer the next regions
	Loads     string // what each vertex costs a region
	Exhausted bool   // regions gain too little, so only the whole core can reach ε
}

// Search is how far the solve has escalated.
type Search struct {
	Pending   Stage // what the last stage calls for; only searchAfter sets it
	Stalls    int   // rounds that gained little, since the last candidate or the start of regions
	Strict    bool  // Assign must do without ε, and without the tolerance for fractions
	BlockSize int   // of the last Bound
	Stop      Stop  // why no stage can follow, if that is not a proof or MaxRounds
}

// Stop is why a solve ends.
type Stop string

// The reasons to stop.
const (
	StopProven    Stop = "proven"
	StopMaxRounds Stop = "max-rounds"
	StopDone      Stop = "done"
	StopStalled   Stop = "stalled"
	StopTooLarge  Stop = "too-large"
	StopRounded   Stop = "rounded"  // the weights need more digits than the solver or a certificate has
	StopShortage  Stop = "shortage" // the minimums cannot be met; the proof and the matching show why
)

// Started reports whether there is a matching.
func (s State) Started() bool { return s.Matching.Name != "" }

// Live names the values that the state needs.
func (s State) Live() []string {
	names := []string{
		s.Matching.Name, s.Proof.Name, s.Candidate.Name, s.Inherited,
		s.Core.Name, s.Core.Prices, s.Core.Guide, s.Core.Capacities, s.Core.Reduced, s.Core.ReducedPrices,
		s.Division.Prices, s.Division.Loads,
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// expectedBound is the bound that the solve will have if the candidate holds.
func (s State) expectedBound() float64 {
	if s.Candidate.Unchecked {
		return min(s.Proof.Bound, s.Candidate.Bound)
	}
	return s.Proof.Bound
}
