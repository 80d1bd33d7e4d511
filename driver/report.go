package driver

import (
	"cmp"
	"io"
	"slices"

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
		page.Stages = append(page.Stages, report.Stage(stage))
	}
	pairs := slices.SortedStableFunc(r.matching.Edges(), func(a, b graph.Edge) int { return cmp.Compare(b.W, a.W) })
	for _, e := range pairs[:min(len(pairs), heaviestShown)] {
		page.Heaviest = append(page.Heaviest, results.Named(r.names, e))
	}
	return page.Write(w)
}
