package format

import (
	"slices"

	"example.com/augmatch/internal/format/scale"
	"example.com/augmatch/internal/format/table"
)

// NoWeight is the Options.Weight that gives every edge weight 1.
const NoWeight = "none"

// SkipMissing is the Options.Missing that passes over rows without a weight.
const SkipMissing = "skip"

// Reading settles what a file's content leaves open. The zero value detects everything.
type Reading struct {
	Format                 string
	Source, Target, Weight string // a column's name, or its position from 1
	Delimiter              string
	Header                 string
	Decimal                string
	Comments               string
	Encoding               string
	Missing                string `json:",omitempty"`
	Member                 string `json:",omitempty"` // the file in an archive, or the sheet in a workbook
	Choices                string `json:",omitempty"` // columns, with commas
	Values                 string `json:",omitempty"` // words and their weights
}

// Options says how files become rows.
type Options struct {
	Reading
	Bipartite     bool
	Abs           bool
	AllowInfinity bool // the weights are costs, so +Inf forbids a pair and -Inf does not

	// These two change no stored graph, since the problem holds the cutoff too.
	Threshold float64 `json:",omitempty"` // the cutoff, which a narrow float may only seem to miss
	Carry     string  `json:",omitempty"` // the columns that a Sink's Carrier is given, with commas
}

// Scale returns the words of Values, or nil.
func (o Options) Scale() (*scale.Scale, error) { return scale.Parse(o.Values, o.AllowInfinity) }

// NamesColumn reports whether the reading gives some role to a column of this name.
func (r Reading) NamesColumn(name string) bool {
	return slices.ContainsFunc([]string{r.Source, r.Target, r.Weight}, func(given string) bool {
		return table.UsesNames(given) && given != NoWeight && table.Fold(given) == table.Fold(name)
	})
}

// ChoosesColumns reports whether the reading gives a column for some role.
func (r Reading) ChoosesColumns() bool {
	return r.Source != "" || r.Target != "" || r.Weight != "" && r.Weight != NoWeight
}
