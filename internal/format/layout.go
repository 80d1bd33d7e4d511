package format

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
)

// File is where an input lies, and what messages call it.
type File struct {
	Path, Name string
	Skipped    int `json:",omitempty"` // in the first file of a folder or glob: the files passed over
}

// Layout is all that a reader must know before it reads part of a file.
type Layout struct {
	File
	Member      string `json:",omitempty"` // the file in an archive, or the sheet in a workbook
	Format      string
	Size        int64
	Splittable  bool  // a reader can start at any line
	Offset      int64 // where the rows start, in the decoded text
	LinesBefore int64
	Bipartite   bool
	Weighted    bool
	Declared    int64     // the entries that a header promises, or Unknown
	DeclaredAt  int64     // that header's line
	Ends        [2]string `json:",omitzero"` // the names of the source and target columns, if they have any
	Note        string
	Warnings    []string
	Questions   []Question `json:",omitempty"`
	Advice      string     `json:",omitempty"` // another reading, for a fault in a row to mention
	Doubt       Doubt      `json:",omitzero"`

	Table  TableLayout
	Matrix MatrixLayout
	Grid   *GridLayout `json:",omitempty"` // nil unless the file is a table of weights
}

// KeepsTokens reports whether the reader holds tokens from one batch to the next, so that its
// names.Table must not be reset between them.
func (l *Layout) KeepsTokens() bool { return l.Grid != nil || l.Table.Choices != nil }

// GridLayout describes a table of weights, rows against columns.
type GridLayout struct {
	Rows, Columns           int64 // Rows may be Unknown
	RowLabels, ColumnLabels bool
	Wrapped                 bool     // line breaks mean nothing, and a row ends after its last cell
	Symmetric               bool     // one triangle holds every edge
	Unfilled                Triangle `json:",omitempty"` // it holds zeros that are no weights
}

// Triangle is the cells on one side of a diagonal.
type Triangle int

// The triangles. The zero value is neither.
const (
	Upper Triangle = iota + 1
	Lower
)

// Holds reports whether a cell lies in the triangle.
func (t Triangle) Holds(row, column int) bool {
	return t == Upper && row < column || t == Lower && row > column
}

// Question is a warning that is left out if the user gave a certain flag, even with its default value.
type Question struct{ Flag, Warning string }

// The flags that answer questions.
const (
	ObjectiveFlag  = "objective"
	DuplicatesFlag = "duplicates"
	ValuesFlag     = "values"
)

// Doubt is a warning that depends on whether the file turns out to have a given number of entries.
type Doubt struct {
	Entries          int64
	IfEqual, IfOther string
}

// NoRows is the note on an empty file.
const NoRows = "no rows"

// Unknown stands for a count that the file does not give.
const Unknown = -1

// TableLayout describes the formats that have columns. In a matrix, Source is the column of the rows' labels.
type TableLayout struct {
	Roles
	Keys      []string `json:",omitempty"` // the name of each column, where rows give their values by name
	Choices   []int    `json:",omitempty"` // the columns of the first choice, the second and so on
	Carried   []int    `json:",omitempty"` // the columns of Options.Carry
	Headers   []string `json:",omitempty"` // of those
	Named     bool     // flags or the usual words chose the ends
	Fields    int
	Delimiter byte
	Notation  number.Notation
	HashRows  bool // a row that starts like a comment is an edge, if it reads as one
	Optional  bool // columns after those in use may come and go
}

// Roles gives the positions, from 0, of the columns in use.
type Roles struct{ Source, Target, Weight int }

// NoColumn is the position of a role that no column has.
const NoColumn = -1

// MatrixLayout describes the formats that number their vertices: Matrix Market, DIMACS and METIS.
type MatrixLayout struct {
	Rows, Columns int64
	Array         bool   // every entry is listed, column by column, without its position
	Symmetry      string // general, symmetric or skew-symmetric
	Checked       bool   // Matrix Market: a lack of symmetry would suggest two sides
	Values        int    // the numbers after an entry's position
	Leading       int    // METIS: the numbers before a vertex's neighbours
}

// Fault returns an error at a line of the file.
func (l *Layout) Fault(line int64, format string, values ...any) error {
	return &Error{l.Name, line, fmt.Sprintf(format, values...)}
}

// Warn notes a doubt about how the file is read.
func (l *Layout) Warn(warning string) { l.Warnings = append(l.Warnings, l.Name+": "+warning) }

// Ask notes a doubt that a flag answers, whatever its value.
func (l *Layout) Ask(flag, warning string) {
	l.Questions = append(l.Questions, Question{flag, l.Name + ": " + warning})
}

// FindCarried finds the columns of Options.Carry.
func (l *Layout) FindCarried(sample table.Sample, o Options) (err error) {
	if o.Carry == "" {
		return nil
	}
	l.Table.Carried, err = sample.FindAll("carry", o.Carry)
	for _, i := range l.Table.Carried {
		if slices.Contains(sample.Nested, i) {
			return fmt.Errorf("%s holds lists, which --carry cannot copy", sample.Show(i))
		}
		l.Table.Headers = append(l.Table.Headers, cmp.Or(sample.Name(i), fmt.Sprintf("column_%d", i+1)))
	}
	return err
}

// Part is a range of a file: the records that start from From up to To, or those row groups.
type Part struct{ From, To int64 }

// Whole is the part that covers any file.
var Whole = Part{0, math.MaxInt64}

// Parts covers the file with parts of about the given size.
func (l *Layout) Parts(size int64) []Part {
	if !l.Splittable {
		return []Part{Whole}
	}
	var parts []Part
	from := int64(0)
	for to := l.Offset + size; to < l.Size-size/4; to += size {
		parts = append(parts, Part{from, to})
		from = to
	}
	return append(parts, Part{from, Whole.To})
}

// Tally is what a reader met in a part. Line numbers count from the part's start.
type Tally struct {
	Start, End int64 // the offsets actually read, which meet the neighbours' unless a quote straddles them
	Lines      int64
	Entries    int64     // rows of the file, before any is mirrored
	Commented  int64     // comment lines that would read as edges
	Hashed     int64     // rows that start like a comment and were read as edges
	Missing    int64     // rows skipped for want of a weight
	Rounded    int64     // integers that a float cannot hold
	Balance    Balance   `json:",omitzero"`
	Legacy     bool      // a name was not UTF-8
	Negatives  Negatives `json:",omitzero"` // among costs
	Warnings   []string  `json:",omitempty"`
}

// Add adds the tally of the next part.
func (t *Tally) Add(next Tally) {
	t.End = next.End
	t.Lines += next.Lines
	t.Entries += next.Entries
	t.Commented += next.Commented
	t.Hashed += next.Hashed
	t.Missing += next.Missing
	t.Rounded += next.Rounded
	t.Balance.Merge(next.Balance)
	t.Legacy = t.Legacy || next.Legacy
	t.Negatives.Merge(next.Negatives)
	t.Warnings = append(t.Warnings, next.Warnings...)
}
