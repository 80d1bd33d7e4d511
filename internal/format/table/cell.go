package table

import (
	"fmt"
	"math"
	"strconv"

	"example.com/augmatch/internal/format/number"
)

// Kind is what a file says that a cell holds. Delimited text has only Blank and Text.
type Kind uint8

// The kinds of cell.
const (
	Blank  Kind = iota
	Text        // it may still read as a number
	Number      // no decimal mark applies to it
	Time        // a date, a time of day, or both
	Error       // a formula that failed, such as #DIV/0!
)

// Cell is a value of a table. The zero value is blank.
type Cell struct {
	Kind  Kind
	Bits  uint8   // the width in which a Number is stored, or 0 if it is written in digits
	Value float64 // of a Number
	Text  []byte  // nil for a Number that Value holds exactly
}

// TextCell returns a cell of text, which is blank if the text is empty.
func TextCell(text []byte) (c Cell) {
	c.SetText(text)
	return c
}

// SetText is TextCell in place.
func (c *Cell) SetText(text []byte) {
	c.Text = text
	c.Kind = Text
	if len(text) == 0 {
		c.Kind = Blank
	}
}

// DigitsCell returns a number that a file writes in digits, or else the text if it is no number.
func DigitsCell(digits []byte) Cell {
	x, err := number.Parse(digits, number.DecimalPoint)
	if err != nil {
		return TextCell(digits)
	}
	return Cell{Kind: Number, Value: x, Text: digits}
}

// FloatCell returns a stored float. A negative zero loses its sign.
func FloatCell(x float64, bits uint8) Cell { return Cell{Kind: Number, Bits: bits, Value: x + 0} }

// IntCell returns a stored integer.
func IntCell(n int64, bits uint8) Cell {
	c := Cell{Kind: Number, Bits: bits, Value: float64(n)}
	if n > number.Exact || n < -number.Exact {
		c.Text = strconv.AppendInt(nil, n, 10)
	}
	return c
}

// UintCell returns a stored integer without a sign.
func UintCell(n uint64, bits uint8) Cell {
	c := Cell{Kind: Number, Bits: bits, Value: float64(n)}
	if n > number.Exact {
		c.Text = strconv.AppendUint(nil, n, 10)
	}
	return c
}

// Append appends the cell as text. A whole float has no point, since ids are often stored as floats.
func (c *Cell) Append(to []byte) []byte {
	switch {
	case c.Kind != Number || c.Text != nil:
		return append(to, c.Text...)
	case c.Value == math.Trunc(c.Value) && math.Abs(c.Value) < 1e18:
		return strconv.AppendInt(to, int64(c.Value), 10)
	}
	return strconv.AppendFloat(to, c.Value, 'e', -1, 64)
}

// AppendPlain is Append for people: a float has the fewest digits that its width needs.
func (c *Cell) AppendPlain(to []byte) []byte {
	if c.Kind != Number || c.Text != nil || c.Value == math.Trunc(c.Value) {
		return c.Append(to)
	}
	if c.Bits == 16 || c.Bits == 32 {
		return strconv.AppendFloat(to, c.Value, 'g', -1, 32)
	}
	return strconv.AppendFloat(to, c.Value, 'g', -1, 64)
}

func (c *Cell) String() string { return string(c.Append(nil)) }

// Float returns the cell's number, which may be NaN or infinite. Text is read in the notation.
func (c *Cell) Float(n number.Notation) (float64, error) {
	if c.Kind == Number {
		return c.Value, nil
	}
	return number.Parse(c.Text, n)
}

// Uncalculated is the text of an Error whose formula has no result.
const Uncalculated = "=?"

// Fault returns an error if the cell is a formula's failure, in a workbook or in text saved from one.
func (c *Cell) Fault(role string) error {
	switch string(c.Text) {
	case Uncalculated:
		if c.Kind == Error {
			return fmt.Errorf("the %s is a formula that was never calculated; open and save the workbook in a spreadsheet", role)
		}
	case "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!":
		return fmt.Errorf("the %s is %s, which a formula gives when it fails", role, c.Text)
	}
	return nil
}

// IsMissing reports whether the cell is blank, NaN, or a word such as NA.
func (c *Cell) IsMissing() bool {
	if c.Kind == Number {
		return math.IsNaN(c.Value)
	}
	return number.IsMissing(c.Text)
}
