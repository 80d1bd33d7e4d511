package table

import (
	"hash/maphash"
	"math"

	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/pattern"
)

// RowsSampled is the most rows that a format need put in a sample.
const RowsSampled = 2000

// Sample is the start of a table, as text.
type Sample struct {
	Kind   string     // of file, for messages
	Line   int64      // of the header or the first row, or 0 in a binary file
	Header []string   // nil if there is none
	Rows   [][]string // a row may lack its last cells
	Width  int

	Indexed   bool  // the first column only names the rows
	FixedEnds bool  // the first two columns are the ends of an edge
	Nested    []int // the columns that hold lists, and come blank unless a section reads lists
	Worded    []int // the columns that hold words of --values, for which Rows has numbers
}

// Values returns the cells of column i that are not empty.
func (s Sample) Values(i int) []string {
	values := make([]string, 0, len(s.Rows))
	for _, row := range s.Rows {
		if i < len(row) && row[i] != "" {
			values = append(values, row[i])
		}
	}
	return values
}

// Distinct counts the different values. A map would take eight times the memory, and most of the time
// of a small file's inspection.
func Distinct(values []string) (count int) {
	seed := maphash.MakeSeed()
	slots := make([]int32, 2*len(values)) // one more than a value's index
	for i, value := range values {
		at := int(maphash.String(seed, value) % uint64(len(slots)))
		for slots[at] != 0 && values[slots[at]-1] != value {
			at = (at + 1) % len(slots)
		}
		if slots[at] == 0 {
			slots[at] = int32(i + 1)
			count++
		}
	}
	return count
}

// RowsDescribed is how many rows decide what kind of values a column has.
const RowsDescribed = 200

// Column is what a sample shows of one column of a table.
type Column struct {
	Name     string // empty without a header
	Numeric  bool   // most of its values are numbers
	Fraction bool   // many are not whole, so they measure something
	Infinite bool   // one is
	Clock    bool   // its values look like Unix times
	Date     bool   // its values are dates or times of day
	Empty    bool
	Counter  bool // its values count the rows
	Sorted   bool // its numbers never fall
	Barred   bool // only a flag can give it a role

	Count, Distinct int     // of its values that are not empty
	Missing         int     // those among them such as NA
	Min, Max        float64 // of its finite numbers
}

// Describe says what kind of values each column has.
func (s Sample) Describe() []Column {
	s.Rows = s.Rows[:min(len(s.Rows), RowsDescribed)]
	columns := make([]Column, s.Width)
	for i := range columns {
		columns[i] = describe(s.Values(i))
		columns[i].Empty = columns[i].Count == 0 && len(s.Rows) > 0
		columns[i].Barred = s.isBarred(i)
		columns[i].Name = s.Name(i)
	}
	return columns
}

var date = pattern.Lazy(`^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[/.]\d\d?[/.]\d{4}|\d\d?/\d\d?/\d\d|\d\d?:\d\d:\d\d)([ T.Z].*)?$`)

// isClock reports whether x could be seconds or milliseconds, from 1995 to 2036.
func isClock(x float64) bool { return x > 8e8 && x < 21e8 || x > 8e11 && x < 21e11 }

func describe(values []string) Column {
	col := Column{Count: len(values), Distinct: Distinct(values), Sorted: true, Min: math.Inf(1), Max: math.Inf(-1)}
	var numbers, missing, fractions, clocks, dates, counts int
	before := math.Inf(-1)
	for row, value := range values {
		x, isNumber := number.Guess([]byte(value))
		switch {
		case isNumber:
			numbers++
		case number.IsMissing([]byte(value)):
			missing++
		case date.MatchString(value):
			dates++
		}
		col.Infinite = col.Infinite || math.IsInf(x, 0)
		if !isNumber || math.IsInf(x, 0) || math.IsNaN(x) {
			continue
		}

		if isClock(x) {
			clocks++
		} else if x != math.Trunc(x) {
			fractions++
		}
		if _, isWhole := number.Whole([]byte(value)); isWhole && (row == 0 && x <= 1 || row > 0 && x == before+1) {
			counts++
		}
		col.Sorted = col.Sorted && x >= before
		col.Min = min(col.Min, x)
		col.Max = max(col.Max, x)
		before = x
	}

	given := max(1, len(values)-missing)
	col.Missing = missing
	col.Numeric = 2*numbers >= given
	col.Fraction = col.Numeric && 4*fractions >= given
	col.Clock = clocks == given
	col.Date = dates == given
	col.Counter = counts == max(1, len(values))
	return col
}

// IsMeasure reports whether a column's fractions are too varied, or too small, to be codes such as 2.1.
func (col Column) IsMeasure() bool {
	return col.Fraction && (col.Min < 1 || 10*col.Distinct >= 9*col.Count)
}
