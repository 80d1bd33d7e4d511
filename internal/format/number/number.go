// Package number parses weights and vertex numbers, as programs and spreadsheets write them.
package number

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"example.com/augmatch/internal/format/pattern"
	"example.com/augmatch/internal/format/text"
)

// Notation says how a file writes its numbers.
type Notation string

// The notations.
const (
	DecimalPoint Notation = "point"
	DecimalComma Notation = "comma"
	LikelyPoint  Notation = "likely-point" // no sign either way yet, but 1.234 is taken as a fraction
	Undecided    Notation = "undecided"
)

// HasPoint reports whether 1.234 is a fraction.
func (n Notation) HasPoint() bool { return n == DecimalPoint || n == LikelyPoint }

// Choose returns the notation that decimal names, if it is not empty. Otherwise the first value that
// reads only one way is the sign of how all are written.
func Choose(values []string, decimal string, delimiter byte) Notation {
	if decimal != "" {
		return Notation(decimal)
	}
	for _, value := range values {
		point, comma := Readings([]byte(value))
		if point && !comma {
			return DecimalPoint
		}
		if comma && !point {
			return DecimalComma
		}
	}
	if delimiter == ';' {
		return Undecided // spreadsheets write semicolons where the comma is the decimal mark
	}
	return LikelyPoint
}

// A group of two digits is allowed before the last, as in 12,34,567.
func numberPattern(groups, decimal string) pattern.Pattern {
	return pattern.Lazy(`^[-+−]?(([1-9]\d{0,2}([` + groups + ` '’\x{a0}\x{202f}\x{2009}]\d{2,3})*[` + groups +
		` '’\x{a0}\x{202f}\x{2009}]\d{3}|\d+)(` + decimal + `\d*)?|` + decimal + `\d+)([eEdD][-+]?\d+)?$`)
}

var (
	pointNumber = numberPattern(",", `\.`)
	commaNumber = numberPattern(".", ",")
	notFinite   = pattern.Lazy(`^(?i)[-+]?(inf|infinity|nan)$`)
)

// isPlain reports whether field has only the characters of a number in Go's own notation.
func isPlain(field []byte, point bool) bool {
	for _, c := range field {
		if c-'0' > 9 && c != '-' && c != '+' && c|0x20 != 'e' && (c != '.' || !point) {
			return false
		}
	}
	return len(field) > 0
}

// Readings reports whether field is a number with a decimal point, and with a decimal comma.
func Readings(field []byte) (point, comma bool) {
	if _, ok := Whole(field); ok {
		return true, true
	}
	if len(field) == 0 || field[0]|0x20 >= 'a' && field[0]|0x20 <= 'z' {
		special := len(field) <= len("infinity") && notFinite.Match(field)
		return special, special
	}
	special := notFinite.Match(field)
	return special || pointNumber.Match(field), special || commaNumber.Match(field)
}

// Valid reports whether field is a number in either notation.
func Valid(field []byte) bool {
	point, comma := Readings(field)
	return point || comma
}

// Whole parses up to 18 digits.
func Whole(field []byte) (value int64, ok bool) {
	for _, c := range field {
		if c-'0' > 9 {
			return 0, false
		}
		value = 10*value + int64(c-'0')
	}
	return value, len(field) > 0 && len(field) <= 18
}

// Parse reads a weight, which may be NaN or infinite.
func Parse(field []byte, n Notation) (float64, error) {
	hasPoint := n.HasPoint()
	if value, ok := Short(field, hasPoint); ok {
		return value, nil
	}
	if isPlain(field, hasPoint) {
		return parsePlain(string(field), field)
	}
	point, comma := Readings(field)
	differ := bytes.ContainsAny(field, ".,")
	switch {
	case len(field) == 0:
		return 0, errors.New("the weight is missing")
	case !point && !comma:
		return 0, fmt.Errorf("the weight %s is not a number", text.Show(field))
	case n == DecimalPoint && !point, n == DecimalComma && !comma:
		return 0, fmt.Errorf("the weight %s is not written with a decimal %s, as the others are; --decimal sets which", text.Show(field), n)
	case n != DecimalPoint && n != DecimalComma && differ && (point == comma || n == LikelyPoint && !point):
		return 0, fmt.Errorf("the weight %s leaves open which mark is the decimal one; pass --decimal point or --decimal comma", text.Show(field))
	}
	decimal := '.'
	if n == DecimalComma || !point {
		decimal = ','
	}
	return parsePlain(strings.Map(func(c rune) rune {
		switch {
		case c == decimal:
			return '.'
		case c == '−':
			return '-'
		case c|0x20 == 'd':
			return 'e'
		case c == '.' || c == ',' || c == ' ' || c == '\'' || c > 0x7f:
			return -1
		}
		return c
	}, string(field)), field)
}

func parsePlain(digits string, field []byte) (float64, error) {
	value, err := strconv.ParseFloat(digits, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("the weight %s is too large for a 64-bit float", text.Show(field))
	case err != nil:
		return 0, fmt.Errorf("the weight %s is not a number", text.Show(field))
	case value == 0:
		if mantissa, _, _ := strings.Cut(strings.ToLower(digits), "e"); strings.ContainsAny(mantissa, "123456789") {
			return 0, fmt.Errorf("the weight %s is too small for a 64-bit float", text.Show(field))
		}
	}
	return value, nil
}

// Wholes parses every field as Whole does.
func Wholes(fields [][]byte) ([]int64, bool) {
	numbers := make([]int64, len(fields))
	for i, field := range fields {
		value, ok := Whole(field)
		if !ok {
			return nil, false
		}
		numbers[i] = value
	}
	return numbers, true
}

// Index parses a vertex number from 1 up to most.
func Index(field []byte, most int64) (int64, error) {
	id, ok := Whole(field)
	if !ok || id < 1 || id > most {
		return 0, fmt.Errorf("%s is not a vertex number from 1 to %d", text.Show(field), most)
	}
	return id, nil
}
