package driver

import (
	"strings"

	"example.com/augmatch/internal/format/words"
)

var stopReasons = map[string]string{
	StopMaxRounds: "Stopped at the round limit",
	StopTimeLimit: "Stopped at the time limit",
	StopInterrupt: "Interrupted",
	StopStalled:   "Stalled",
	StopTooLarge:  "Stopped for want of memory",
	StopRounded:   "Stopped at the limit of precision",
}

// Sentence gives the result and what was skipped in one plain sentence. Its wording may change.
func (s Summary) Sentence() string {
	opening, measure := "Matched ", " of total weight "
	if reason, early := stopReasons[s.Stop]; early {
		opening = reason + ", with "
	}
	if s.Objective == MinCost {
		measure = " of total cost "
	}
	sentence := opening + words.Count(int64(s.Pairs), "pair") + measure + words.Amount(s.Weight) + ", " + s.quality()
	if s.Edges == 0 && s.Pairs == 0 && s.Stop != StopInterrupt && s.Stop != StopTimeLimit {
		sentence = "The input has no edges to match"
	}

	if s.Kept != nil {
		sentence += "; kept " + words.Count(int64(*s.Kept), "earlier pair")
	}
	if empty := s.EmptySeats; empty != nil && empty.Left+empty.Right > 0 {
		sentence += "; " + words.Count(empty.Left, "seat") + " empty on the left and " + words.Whole(empty.Right) + " on the right"
	}

	var skipped []string
	for _, kind := range []struct {
		count int64
		noun  string
	}{
		{s.Skipped.Loops, "loop"}, {s.Skipped.NonPositive, "non-positive weight"}, {s.Skipped.Forbidden, "forbidden pair"},
		{s.Skipped.Missing, "missing weight"}, {s.Skipped.Cutoff, "cut-off edge"},
	} {
		if kind.count > 0 {
			skipped = append(skipped, words.Count(kind.count, kind.noun))
		}
	}
	if len(skipped) == 0 {
		skipped = []string{"nothing"}
	}
	sentence += "; skipped " + strings.Join(skipped, " and ")
	if s.Skipped.Repeated > 0 {
		sentence += ", and merged " + words.Count(s.Skipped.Repeated, "repeated row")
	}
	if s.GreedyStart {
		sentence += "; these are the pairs of the greedy start, and --epsilon 0 gives the optimum"
	}
	return sentence + "."
}

// quality says what is proven of the pairs.
func (s Summary) quality() string {
	isOptimal := s.Stop == StopProven || s.Certified
	switch {
	case s.Stop == StopRounded:
		return "the best found with the weights rounded"
	case s.Rounded && isOptimal:
		return "the best for the weights as they were rounded"
	case s.ChangeCost > 0 && isOptimal:
		return "proven the best when each change costs " + words.Amount(s.ChangeCost)
	case s.Objective == MinCost && isOptimal && s.Epsilon > 0 && s.LowerBound < s.Weight:
		return "proven to be the most pairs, and no matching with as many costs less than " + words.Amount(s.LowerBound)
	case s.Objective == MinCost && isOptimal:
		return "proven the cheapest of the largest matchings"
	case s.Objective == MinCost:
		return "not proven optimal; no matching with as many pairs costs less than " + words.Amount(s.LowerBound)
	case s.Objective == MostPairs && isOptimal:
		return "proven the heaviest of the largest matchings"
	case s.Objective == MostPairs:
		return "not proven optimal; no matching with as many pairs outweighs " + words.Amount(s.UpperBound)
	case s.Certified && (s.Epsilon == 0 || s.Ratio == 1 && s.Weight < 1<<48):
		return "proven optimal"
	default:
		return "proven to be at least " + words.Share(min(s.Ratio, 0.9999)) + " of the optimum"
	}
}
