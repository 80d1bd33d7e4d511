// Package columns decides which columns of a table are the source, the target and the weight.
// Every format that has columns hands it the first rows as text, so that one rule serves all.
package columns

import "example.com/augmatch/internal/format/number"

// Cells is the start of a table, as text.
type Cells struct {
	Header []string // nil if there is none
	Rows   [][]string
	Width  int
}

// Values returns the cells of column i that are not empty.
func (c Cells) Values(i int) []string {
	var values []string
	for _, row := range c.Rows {
		if i < len(row) && row[i] != "" {
			values = append(values, row[i])
		}
	}
	return values
}

// RowsDescribed is how many rows decide what kind of values a column has.
const RowsDescribed = 200

// Column is what a sample shows of one column of a table.
type Column struct {
	Name    string // empty without a header
	Numeric bool   // most of its values are numbers
	Clock   bool   // its values look like Unix times
	Empty   bool
	Counter bool // its values count the rows
}

// Describe says what kind of values each column has.
func (c Cells) Describe() []Column {
	c.Rows = c.Rows[:min(len(c.Rows), RowsDescribed)]
	columns := make([]Column, c.Width)
	for i := range columns {
		values := c.Values(i)
		numbers, clocks, counts := 0, 0, 0
		var before int64
		for row, value := range values {
			whole, isWhole := number.Whole([]byte(value))
			if isWhole || number.Valid([]byte(value)) {
				numbers++
			}
			// Seconds or milliseconds, from 1995 to 2036.
			if isWhole && (whole > 8e8 && whole < 21e8 || whole > 8e11 && whole < 21e11) {
				clocks++
			}
			if isWhole && (row == 0 && whole <= 1 || row > 0 && whole == before+1) {
				counts++
			}
			before = whole
		}
		all := max(1, len(values))
		columns[i] = Column{
			Numeric: 2*numbers >= all,
			Clock:   clocks == all,
			Counter: counts == all,
			Empty:   len(values) == 0 && len(c.Rows) > 0,
		}
		if i < len(c.Header) {
			columns[i].Name = c.Header[i]
		}
	}
	return columns
}
