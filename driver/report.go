package driver

import (
	"errors"
	"io"
	"iter"
	"slices"
	"sort"
	"strconv"
	"strings"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/report"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/format/words"
)

// How many pairs, and vertices with empty seats, the report lists.
const (
	pairsShown = 25
	seatsShown = 25
)

// WriteReport writes one self-contained HTML page about the solve.
func (r *Result) WriteReport(w io.Writer) error {
	s := r.Summary
	page := report.Page{Headline: s.Sentence(), IsCost: s.Objective == MinCost, Inputs: s.Inputs, Warnings: s.Warnings, Facts: s.facts()}
	for _, round := range s.Rounds {
		bound := round.UpperBound
		if page.IsCost {
			bound = round.LowerBound
		}
		page.Rounds = append(page.Rounds, report.Round{
			Phase: round.Phase, Weight: round.Weight, Bound: bound, Pairs: round.Pairs, Keys: round.Keys, Seconds: round.Seconds,
		})
		page.CountsPairs = page.CountsPairs || round.Pairs > 0
	}
	for _, stage := range s.Stages {
		if last := len(page.Stages) - 1; last >= 0 && page.Stages[last].Name == stage.Name {
			page.Stages[last].Seconds += stage.Seconds
			continue
		}
		page.Stages = append(page.Stages, report.Stage{Name: stage.Name, Seconds: stage.Seconds})
	}

	for _, e := range greatest(r.pairs.All(), pairsShown, func(e graph.Edge) float64 { return e.W }) {
		page.Heaviest = append(page.Heaviest, results.Named(r.names, e))
	}
	if s.Bipartite {
		page.Sides = report.Survey(r.names, r.pairs, r.capacity, r.labels, page.IsCost)
	}
	if r.capacity != nil {
		for _, v := range greatest(r.Unmatched(), seatsShown, func(v Vertex) float64 { return float64(v.Seats) }) {
			page.Emptiest = append(page.Emptiest, report.Seats{Name: v.Name, IsRight: v.Right, Empty: v.Seats})
		}
	}
	return errors.Join(page.Write(w), r.Err())
}

// weightLabels says which rank or word each weight stands for.
func (o Options) weightLabels() map[float64]string {
	labels := map[float64]string{}
	add := func(w float64, label string) { labels[w] = strings.TrimPrefix(labels[w]+", "+label, ", ") }

	values, _ := format.Options(o.rules().Options).Scale() // the options are valid
	switch {
	case values != nil:
		for i, word := range values.Words {
			if o.Reading.Choices != "" {
				word = "choice " + word
			}
			add(values.Weights[i], word)
		}
	case o.Reading.Choices != "":
		for rank := range strings.Count(o.Reading.Choices, ",") + 1 {
			add(float64(rank+1), "choice "+strconv.Itoa(rank+1))
		}
	}
	return labels
}

func (s Summary) facts() (facts []report.Fact) {
	count := func(name string, n int64) { facts = append(facts, report.Fact{Name: name, Value: words.Whole(n)}) }
	count("Vertices", int64(s.Vertices))
	count("Edges", s.Edges)
	if s.EmptySeats == nil {
		count("Unmatched vertices", int64(s.Vertices-2*s.Pairs))
	} else {
		count("Empty seats on the left", s.EmptySeats.Left)
		count("Empty seats on the right", s.EmptySeats.Right)
	}

	count("Loops skipped", s.Skipped.Loops)
	count("Weights of zero or less skipped", s.Skipped.NonPositive)
	count("Missing weights skipped", s.Skipped.Missing)
	count("Edges beyond the cutoff", s.Skipped.Cutoff)
	count("Repeated rows merged", s.Skipped.Repeated)
	count("Forbidden pairs", s.Skipped.Forbidden)
	count("Passes over the edges", int64(s.Passes))
	return append(facts,
		report.Fact{Name: "Method", Value: string(s.Method)},
		report.Fact{Name: "Objective", Value: string(s.Objective)},
		report.Fact{Name: "Runner", Value: s.Runner},
	)
}

// greatest returns the few items of greatest size, without sorting them all.
func greatest[T graph.Edge | Vertex](items iter.Seq[T], few int, size func(T) float64) (kept []T) {
	for item := range items {
		at := sort.Search(len(kept), func(i int) bool { return size(kept[i]) < size(item) })
		if at < few {
			kept = slices.Insert(kept, at, item)
			kept = kept[:min(len(kept), few)]
		}
	}
	return kept
}
