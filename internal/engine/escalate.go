package engine

import (
	"cmp"
	"math"
	"slices"
)

// This file says what each stage calls for, and what a solve tries when rounds gain too little.

// searchAfter returns the search that follows a stage, and whether regions have been given up.
func searchAfter(j Job, ran Stage, before, after State) (search Search, exhausted bool) {
	search = after.Search
	switch ran {
	case Scan:
		search = searchAfterScan(j, before, after)
	case CountKeys:
		search.Pending = Price
	case Price, Bound, Exact, Soften:
		search.Pending = None
		search.Stalls = 0
	case Round:
		search = searchAfterRound(j, before, after)
	case PaperRound:
		search.Stop = cmp.Or(search.Stop, paperStop(after))
	case Index:
		search = Search{Pending: Soften}
	case Divide:
		return escalateRegions(j, before, after)
	}
	return search, after.Division.Exhausted
}

// searchAfterScan has a first core priced, and a candidate made again if its core has changed.
func searchAfterScan(j Job, before, after State) Search {
	search := after.Search
	switch {
	case j.Method == MethodAssign || after.Core.Name == before.Core.Name:
	case before.Core.Name != "":
		search.Pending = after.Candidate.MadeBy
	case j.Method == MethodPaper:
		search = Search{Pending: CountKeys}
	default:
		search = Search{Pending: Price}
	}
	return search
}

func searchAfterRound(j Job, before, after State) Search {
	switch {
	case j.IsRegion():
		return escalateInRegion(j, before, after)
	case j.gainedLittle(before, after):
		return escalate(j, after)
	default:
		return after.Search
	}
}

// paperPatience is how many rounds the paper's method may take to gain a thousandth.
const paperPatience = 32

func paperStop(s State) Stop {
	earlier := len(s.Record.Rounds) - 1 - paperPatience
	if earlier >= 0 && s.Matching.Weight <= s.Record.Rounds[earlier].Weight*1.001 {
		return StopStalled
	}
	return ""
}

// Fineness makes the auction's increments leave about a third of ε.
func (j Job) Fineness() uint {
	if j.Epsilon < ExactEpsilon && !j.IsRegion() {
		return 6 // the prices only give the exact solver a start
	}
	return uint(max(3, math.Ceil(-math.Log2(max(j.Epsilon, ExactEpsilon)))-1))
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

// gainedLittle reports whether more rounds like the one between two states are unlikely to reach ε.
func (j Job) gainedLittle(before, after State) bool {
	weight, bound := after.Matching.Weight, after.expectedBound()
	switch {
	case after.Candidate.Unchecked:
		return false
	case before.Core.Guide != "":
		// Only odd cycles leave a matching this far below the prices whose guide it followed.
		return after.Candidate.MadeBy == Price && j.Epsilon >= blockEpsilon && weight < (1-2.5*j.Epsilon)*bound
	default:
		// Gains shrink by about half each round, so this round's gain is about all that is left.
		missing := (1-j.Epsilon)*bound - weight
		return weight-before.Matching.Weight <= missing/2
	}
}

// escalate returns the search after one more round that gained little.
func escalate(j Job, s State) Search {
	search := s.Search
	search.Stalls++
	if s.Core.Fineness < j.Fineness() {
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

// regionBlocks are the sizes of block that regions try in turn. They have no exact solver to fall back on.
var regionBlocks = []int{smallBlocks, largeBlocks, 8 * largeBlocks}

// regionPatience is how many rounds with the largest blocks may gain next to nothing.
const regionPatience = 2

// escalateRegions returns the search after a round in regions, and whether to give them up.
func escalateRegions(j Job, before, after State) (search Search, exhausted bool) {
	missing := func(s State) float64 { return (1-j.Epsilon)*s.Proof.Bound - s.Matching.Weight }
	gain := missing(before) - missing(after)
	larger := slices.IndexFunc(regionBlocks, func(size int) bool { return size > after.Search.BlockSize })

	search = after.Search
	switch {
	case gain > missing(after)/2:
	case larger >= 0:
		search.BlockSize = regionBlocks[larger]
	case gain <= missing(after)/8:
		search.Stalls++
	}
	return search, search.Stalls >= regionPatience
}

// escalateInRegion returns a region's search after one of its rounds. What the cuts cost is left
// to the next regions, so it goes on only if odd cycles hold it below its own prices, or if the
// larger solve has asked for blocks. It stops once more rounds are unlikely to reach ε.
func escalateInRegion(j Job, before, s State) Search {
	search := s.Search
	switch {
	case s.Candidate.MadeBy != Price && j.gainedLittle(before, s):
		search.Stop = StopDone
	case s.Candidate.MadeBy != Price:
	case search.BlockSize > 0 || s.Matching.Weight < (1-0.75*j.Epsilon)*s.Core.PriceBound:
		search.Pending = Bound
		search.BlockSize = max(search.BlockSize, smallBlocks)
	default:
		search.Stop = StopDone
	}
	return search
}
