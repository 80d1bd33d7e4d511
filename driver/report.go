package driver

import (
	"errors"
	"io"
	"slices"
	"sort"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/report"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/words"
)

// heaviestShown is how many pairs the report lists.
const heaviestShown = 25

// WriteReport writes one self-contained HTML page about the solve.
func (r *Result) WriteReport(w io.Writer) error {
	s := r.Summary
	page := report.Page{Headline: s.Sentence(), Inputs: s.Inputs, Warnings: s.Warnings, Facts: []report.Fact{
		{Name: "Vertices", Value: words.Whole(int64(s.Vertices))},
		{Name: "Edges", Value: words.Whole(s.Edges)},
		{Name: "Unmatched vertices", Value: words.Whole(int64(s.Vertices - 2*s.Pairs))},
		{Name: "Loops skipped", Value: words.Whole(s.Skipped.Loops)},
		{Name: "Weights of zero or less skipped", Value: words.Whole(s.Skipped.NonPositive)},
		{Name: "Repeated rows merged", Value: words.Whole(s.Skipped.Repeated)},
		{Name: "Forbidden pairs", Value: words.Whole(s.Skipped.Forbidden)},
		{Name: "Method", Value: string(s.Method)},
		{Name: "Objective", Value: string(s.Objective)},
		{Name: "Runner", Value: s.Runner},
		{Name: "Passes over the edges", Value: words.Whole(int64(s.Passes))},
	}}
	for _, round := range s.Rounds {
		page.Rounds = append(page.Rounds, report.Round(round))
	}
	for _, stage := range s.Stages {
		page.Stages = append(page.Stages, report.Stage{Name: stage.Name, Seconds: stage.Seconds})
	}
	for _, e := range heaviestPairs(r.matching) {
		page.Heaviest = append(page.Heaviest, results.Named(r.names, e))
	}
	return errors.Join(page.Write(w), r.Err())
}

// heaviestPairs returns the pairs to list, without sorting them all.
func heaviestPairs(m graph.Matching) []graph.Edge {
	var heaviest []graph.Edge
	for e := range m.Edges() {
		at := sort.Search(len(heaviest), func(i int) bool { return heaviest[i].W < e.W })
		if at < heaviestShown {
			heaviest = slices.Insert(heaviest, at, e)
			heaviest = heaviest[:min(len(heaviest), heaviestShown)]
		}
	}
	return heaviest
}
