package engine

import (
	"cmp"
	"math"

	"example.com/augmatch/internal/stage"
)

// Stage is something that can run next. Package stages says what each does.
type Stage = stage.Name

// The stages. Checkpoints store these words.
const (
	None       Stage = ""
	Scan       Stage = "scan"        // checks the candidate against every edge, and revises the core
	Price      Stage = "price"       // an auction gives prices, a candidate and a guide
	Round      Stage = "round"       // one round of the paper's reduction
	Bound      Stage = "blocks"      // odd sets give a tighter candidate, and a guide
	Exact      Stage = "exact"       // the blossom solver gives the core's optimum and a candidate
	Fill       Stage = "fill"        // pairs the neighbours that a proven matching leaves unmatched
	Single     Stage = "single"      // the whole of a method that needs one worker and one stage
	Guess      Stage = "guess"       // solves a coarser graph, for the prices of an assignment's first scan
	Assign     Stage = "assign"      // gives the core's optimum and a candidate, with capacities or for the most pairs
	CountKeys  Stage = "count-keys"  // refuses a graph that the paper's method cannot finish
	PaperRound Stage = "paper-round" // one round of Algorithms 3 and 4, to the letter
	Index      Stage = "index"       // lists the edges by vertex, for the scans of regions, and makes the start
	Soften     Stage = "soften"      // scans bring the prices near the best, without a core
	Divide     Stage = "divide"      // one round in regions, each of which runs Price, Round and Bound
)

// ExactEpsilon is the ε below which rounds after the guided ones would cost more than the exact solver.
const ExactEpsilon = 0.0005

// Next returns the stage that is to run, or None if the solve is over. The first case that
// applies decides.
func Next(j Job, s State) Stage {
	mayImprove := !j.outOfRounds(s) && s.Search.Stop == ""
	switch {
	case j.Method == MethodGreedy:
		return nextInGreedy(s)
	case j.Method == MethodAssign:
		return nextInAssignment(j, s, mayImprove)
	case j.Proven(s) && j.mayLeaveNeighbours(s):
		return Fill
	case s.Started() && j.Proven(s):
		return None
	case j.InRegions(s):
		return nextInRegions(j, s)
	case s.Core.Name == "" && (mayImprove || !s.Started()):
		return Scan

	// Prices and their scan only lower the bound, so they run even when the rounds are used up.
	case j.IsRegion() && s.Core.Prices == "":
		return Price
	case s.Search.Pending == CountKeys, s.Search.Pending == Price:
		return s.Search.Pending
	case s.Candidate.Unchecked && mayImprove && j.guideComesFirst(s):
		return j.round()
	case s.Candidate.Unchecked:
		return Scan

	case !mayImprove:
		return None
	case s.Search.Pending == Bound:
		return Bound
	case !j.wantsExact(s):
		return j.round()
	case j.CoreTooLarge:
		return None
	default:
		return Exact
	}
}

// mayLeaveNeighbours reports whether an edge could join two unmatched vertices of the final matching.
func (j Job) mayLeaveNeighbours(s State) bool {
	return s.Started() && !s.Matching.Maximal && !s.Proof.Optimal && !j.IsRegion()
}

// wantsExact reports whether rounds have nothing more to give.
func (j Job) wantsExact(s State) bool {
	switch {
	case j.Method == MethodPaper || j.IsRegion():
		return false
	case s.Search.Pending == Exact, j.Method == MethodExact && !j.CoreTooLarge:
		return true
	default:
		return j.Epsilon < ExactEpsilon && s.Core.Guide == ""
	}
}

func (j Job) round() Stage {
	if j.Method == MethodPaper {
		return PaperRound
	}
	return Round
}

func nextInGreedy(s State) Stage {
	if s.Started() {
		return None
	}
	return Single
}

func nextInAssignment(j Job, s State, mayImprove bool) Stage {
	switch {
	case s.Started() && j.Proven(s):
		return None
	case !s.Started() && s.Candidate.Name == "" && j.Graph.CanCoarsen() && j.Problem.IsCost() && !j.FitsCore():
		return Guess
	case !s.Started() || s.Candidate.Unchecked:
		return Scan
	case mayImprove:
		return Assign
	default:
		return None
	}
}

func nextInRegions(j Job, s State) Stage {
	switch {
	case s.Division.Exhausted:
		return None
	case s.Division.Prices == "":
		return Index
	case s.Search.Pending == Soften:
		return Soften
	case j.outOfRounds(s):
		return None
	default:
		return Divide
	}
}

// InRegions reports whether the solve is divided. It turns to the whole core, if that fits, for an ε
// that regions cannot reach.
func (j Job) InRegions(s State) bool {
	needsCore := s.Division.Exhausted || j.Epsilon < ExactEpsilon
	return j.Regions > 1 && (!needsCore || j.CoreTooLarge)
}

// guideComesFirst reports whether to follow the auction's guide before its prices are scanned.
// The scan may then end the solve.
func (j Job) guideComesFirst(s State) bool {
	fresh := s.Candidate.MadeBy == Price && s.Core.Guide != ""
	return fresh && j.Method != MethodExact && !j.meets(s.Matching.Weight, s.expectedBound())
}

// Finished returns why Next gives None, or "" if it does not.
func (j Job) Finished(s State) Stop {
	switch {
	case Next(j, s) != None:
		return ""
	case s.Search.Stop == StopDone:
		return StopDone
	case j.Proven(s):
		return StopProven
	case j.outOfRounds(s):
		return StopMaxRounds
	default:
		return cmp.Or(s.Search.Stop, StopTooLarge)
	}
}

// Proven reports whether the matching is known to be within ε of the optimum.
func (j Job) Proven(s State) bool {
	switch {
	case j.Method == MethodAssign && j.Epsilon < roundingEpsilon:
		return s.Proof.Optimal
	case j.Problem.CountsPairs():
		return s.Proof.Optimal || s.Matching.Maximal && j.MeetsInPairs(s.Matching.Weight, s.Proof.Bound)
	}
	return s.Proof.Optimal || s.Proof.Name != "" && j.meets(s.Matching.Weight, s.Proof.Bound)
}

// MeetsInPairs is Meets where the pairs are counted first. The totals are gains, of any sign.
func (j Job) MeetsInPairs(weight, bound float64) bool {
	return j.Epsilon >= roundingEpsilon && bound-weight <= j.Epsilon*math.Abs(weight)
}

func (j Job) meets(weight, bound float64) bool { return Meets(weight, bound, j.Epsilon) }

// Below roundingEpsilon, how two totals were rounded can decide whether they meet. From
// hugeTotal on, that could hide a whole unit.
const (
	roundingEpsilon = 0x1p-40
	hugeTotal       = 1 << 48
)

// RoundingHides reports whether a bound is so large that one which seems better may not be.
func RoundingHides(bound, better float64) bool {
	return bound >= hugeTotal && bound <= better*(1+roundingEpsilon)
}

// Meets reports whether two totals show that a weight is within ε of its bound.
func Meets(weight, bound, epsilon float64) bool {
	switch {
	case bound >= hugeTotal && epsilon < roundingEpsilon:
		return false
	case bound < 0x1p-900:
		weight, bound = weight*0x1p200, bound*0x1p200 // a denormal product would lose its digits
	}
	return weight >= (1-epsilon)*bound
}

func (j Job) outOfRounds(s State) bool {
	return j.MaxRounds >= 0 && len(s.Record.Rounds) > j.MaxRounds
}
