package engine

import "math"

// Stage is something that can run next.
type Stage string

// The stages.
const (
	None      Stage = ""
	Scan      Stage = "Scan"      // checks the candidate against every edge, and revises the core
	Price     Stage = "Price"     // an auction gives prices, a candidate and a guide
	Round     Stage = "Round"     // one round of the paper's reduction
	Bound     Stage = "Bound"     // odd sets give a tighter candidate, and a guide
	Exact     Stage = "Exact"     // the blossom solver gives the core's optimum and a candidate
	CountKeys Stage = "CountKeys" // refuses a graph that the paper's method cannot finish
	Single    Stage = "Single"    // the whole of a method that needs one worker and one stage
)

// Below exactEpsilon, rounds after the guided ones would cost more than the exact solver.
const exactEpsilon = 0.0005

// Next returns the stage that is to run, or None if the solve is over. The first case that
// applies decides.
func Next(j Job, s State) Stage {
	mayImprove := !j.outOfRounds(s) && s.Search.Stop == ""
	switch {
	case !s.Started() && j.isSingle():
		return Single
	case !s.Started():
		return Scan
	case j.Proven(s):
		return None

	// Prices and their scan only lower the bound, so they run even when the rounds are used up.
	case s.Search.Pending == CountKeys, s.Search.Pending == Price:
		return s.Search.Pending
	case s.Candidate.Unchecked && mayImprove && j.guideComesFirst(s):
		return Round
	case s.Candidate.Unchecked:
		return Scan

	case !mayImprove:
		return None
	case s.Search.Pending != None:
		return s.Search.Pending
	case j.Method == MethodExact:
		return Exact
	case j.Method != MethodPaper && j.Epsilon < exactEpsilon && s.Core.Guide == "":
		return Exact
	default:
		return Round
	}
}

// guideComesFirst reports whether to follow the auction's guide before its prices are scanned.
// The scan may then end the solve.
func (j Job) guideComesFirst(s State) bool {
	fresh := s.Candidate.MadeBy == Price && s.Core.Guide != ""
	return fresh && j.Method != MethodExact && !j.meets(s.Matching.Weight, s.expectedBound())
}

// Bound starts with small blocks, and tries large ones before the exact solver takes over.
// Below blockEpsilon even those seldom suffice.
const (
	smallBlocks  = 64
	largeBlocks  = 512
	blockEpsilon = 0.002
)

// escalations says what follows a round that gained little. The first row that applies decides;
// if none does, the next round tries longer walks.
var escalations = []struct {
	fromEpsilon, belowEpsilon float64
	triedBlocks               int // the largest so far may be at most this
	fromStalls                int
	next                      Stage
	blockSize                 int
}{
	{blockEpsilon, 1, 0, 1, Bound, smallBlocks},
	{blockEpsilon, 1, smallBlocks, 2, Bound, largeBlocks},
	{blockEpsilon, 1, math.MaxInt, 3, Exact, 0},
	{0, blockEpsilon, math.MaxInt, 1, Exact, 0},
}

// escalate returns the search after one more round that gained little.
func escalate(j Job, s State) Search {
	search := s.Search
	search.Stalls++
	if s.Core.Fineness < j.fineness() {
		search.Pending = Price // a checkpoint was resumed with a smaller ε
		return search
	}
	for _, row := range escalations {
		inRange := row.fromEpsilon <= j.Epsilon && j.Epsilon < row.belowEpsilon
		if inRange && search.BlockSize <= row.triedBlocks && search.Stalls >= row.fromStalls {
			search.Pending = row.next
			search.BlockSize = max(search.BlockSize, row.blockSize)
			break
		}
	}
	return search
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
		return s.Search.Stop
	}
}

// Proven reports whether the matching is known to be within ε of the optimum.
func (j Job) Proven(s State) bool {
	return s.Proof.Optimal || s.Proof.Name != "" && j.meets(s.Matching.Weight, s.Proof.Bound)
}

func (j Job) meets(weight, bound float64) bool { return weight >= (1-j.Epsilon)*bound }

func (j Job) outOfRounds(s State) bool {
	return j.MaxRounds >= 0 && len(s.Record.Rounds) > j.MaxRounds
}
