package format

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
}

// Options says how files become rows.
type Options struct {
	Reading
	Bipartite     bool
	Abs           bool
	AllowInfinity bool // the weights are costs, so +Inf forbids a pair and -Inf does not
}

// ChoosesColumns reports whether the reading gives a column for some role.
func (r Reading) ChoosesColumns() bool {
	return r.Source != "" || r.Target != "" || r.Weight != "" && r.Weight != NoWeight
}
