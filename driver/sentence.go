package driver

import (
	"strings"

	"example.com/augmatch/internal/words"
)

var stopReasons = map[string]string{
	StopMaxRounds: "Stopped at the round limit",
	StopTimeLimit: "Stopped at the time limit",
	StopInterrupt: "Interrupted",
	StopStalled:   "Stalled",
	StopTooLarge:  "Stopped before a round too large for memory",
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
	quality := "proven to be at least " + words.Share(s.Ratio) + " of the optimum"
	switch {
	case s.Objective == MinCost:
		quality = "the cheapest of the largest matchings"
	case s.Objective == MostPairs:
		quality = "the heaviest of the largest matchings"
	case s.Ratio == 1 || s.Certified && s.Epsilon == 0:
		quality = "proven optimal"
	}
	sentence := opening + words.Count(int64(s.Pairs), "pair") + measure + words.Amount(s.Weight) + ", " + quality
	if s.Edges == 0 && s.Pairs == 0 && s.Stop != StopInterrupt && s.Stop != StopTimeLimit {
		sentence = "The input has no edges to match"
	}

	var skipped []string
	for _, kind := range []struct {
		count int64
		noun  string
	}{
		{s.Skipped.Loops, "loop"}, {s.Skipped.NonPositive, "non-positive weight"}, {s.Skipped.Forbidden, "forbidden pair"},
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
	return sentence + "."
}
