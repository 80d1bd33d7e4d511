// Package report draws a solve as one HTML page that needs no script and no network.
package report

import (
	_ "embed"
	"html/template"
	"io"
	"math"
	"strconv"
	"strings"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/words"
)

// Page is what the report shows.
type Page struct {
	Headline         string
	IsCost           bool // the weights are costs, and the bounds lower ones
	CountsPairs      bool // the rounds give pairs, and no keys
	Facts            []Fact
	Inputs, Warnings []string
	Rounds           []Round
	Stages           []Stage
	Heaviest         []graph.NamedEdge
	Emptiest         []Seats
	Sides            *Sides // nil unless the graph has two
}

// Seats is a vertex that could be in more pairs.
type Seats struct {
	Name    string
	IsRight bool
	Empty   int
}

// Measure is the word for a weight.
func (p Page) Measure() string {
	if p.IsCost {
		return "Cost"
	}
	return "Weight"
}

// Side says which side of the optimum the bounds are on.
func (p Page) Side() string {
	if p.IsCost {
		return "Lower"
	}
	return "Upper"
}

// Fact is a labelled value.
type Fact struct{ Name, Value string }

// Round is the state after one round.
type Round struct {
	Phase         string
	Weight, Bound float64
	Pairs, Keys   int
	Seconds       float64
}

// Stage is the time spent in one stage.
type Stage struct {
	Name    string
	Seconds float64
}

//go:embed report.html
var source string

// Write writes the page. The template escapes every name.
func (p Page) Write(w io.Writer) error {
	longest := math.SmallestNonzeroFloat64
	for _, stage := range p.Stages {
		longest = max(longest, stage.Seconds)
	}
	page, err := template.New("report").Funcs(template.FuncMap{
		"amount":  words.Amount,
		"gap":     words.Gap,
		"whole":   func(n int) string { return words.Whole(int64(n)) },
		"seconds": func(s float64) string { return strconv.FormatFloat(s, 'f', 3, 64) },
		"bar":     func(s float64) float64 { return math.Round(1000*s/longest) / 10 },
		"lower":   strings.ToLower,
		"chart":   newChart,
	}).Parse(source)
	if err != nil {
		return err
	}
	return page.Execute(w, p)
}
