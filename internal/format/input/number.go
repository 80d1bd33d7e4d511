package input

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// notation says how a file writes its numbers.
type notation string

const (
	decimalPoint notation = "point"
	decimalComma notation = "comma"
	likelyPoint  notation = "likely-point" // no sign either way yet, but 1.234 is taken as a fraction
	undecided    notation = "undecided"
)

// A group of two digits is allowed before the last, as in 12,34,567.
func numberPattern(groups, decimal string) *regexp.Regexp {
	return regexp.MustCompile(`^[-+−]?(([1-9]\d{0,2}([` + groups + ` '’\x{a0}\x{202f}\x{2009}]\d{2,3})*[` + groups +
		` '’\x{a0}\x{202f}\x{2009}]\d{3}|\d+)(` + decimal + `\d*)?|` + decimal + `\d+)([eEdD][-+]?\d+)?$`)
}

var (
	pointNumber = numberPattern(",", `\.`)
	commaNumber = numberPattern(".", ",")
	notFinite   = regexp.MustCompile(`^(?i)[-+]?(inf|infinity|nan)$`)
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

// readings reports whether field is a number with a decimal point, and with a decimal comma.
func readings(field []byte) (point, comma bool) {
	if _, ok := wholeNumber(field); ok {
		return true, true
	}
	if len(field) == 0 || field[0]|0x20 >= 'a' && field[0]|0x20 <= 'z' {
		special := len(field) <= len("infinity") && notFinite.Match(field)
		return special, special
	}
	special := notFinite.Match(field)
	return special || pointNumber.Match(field), special || commaNumber.Match(field)
}

func isNumber(field []byte) bool {
	point, comma := readings(field)
	return point || comma
}

// wholeNumber parses up to 18 digits.
func wholeNumber(field []byte) (value int64, ok bool) {
	for _, c := range field {
		if c-'0' > 9 {
			return 0, false
		}
		value = 10*value + int64(c-'0')
	}
	return value, len(field) > 0 && len(field) <= 18
}

// parseNumber reads a weight, which may be NaN or infinite.
func parseNumber(field []byte, n notation) (float64, error) {
	if isPlain(field, n == decimalPoint || n == likelyPoint) {
		return parsePlain(string(field), field)
	}
	point, comma := readings(field)
	differ := bytes.ContainsAny(field, ".,")
	switch {
	case len(field) == 0:
		return 0, errors.New("the weight is missing")
	case !point && !comma:
		return 0, fmt.Errorf("the weight %s is not a number", Show(field))
	case n == decimalPoint && !point, n == decimalComma && !comma:
		return 0, fmt.Errorf("the weight %s is not written with a decimal %s, as the others are; --decimal sets which", Show(field), n)
	case n != decimalPoint && n != decimalComma && differ && (point == comma || n == likelyPoint && !point):
		return 0, fmt.Errorf("the weight %s leaves open which mark is the decimal one; pass --decimal point or --decimal comma", Show(field))
	}
	decimal := '.'
	if n == decimalComma || !point {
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
		return 0, fmt.Errorf("the weight %s is too large for a 64-bit float", Show(field))
	case err != nil:
		return 0, fmt.Errorf("the weight %s is not a number", Show(field))
	case value == 0:
		if mantissa, _, _ := strings.Cut(strings.ToLower(digits), "e"); strings.ContainsAny(mantissa, "123456789") {
			return 0, fmt.Errorf("the weight %s is too small for a 64-bit float", Show(field))
		}
	}
	return value, nil
}

// admit applies the options to a weight, and refuses one that is not finite.
func (o *Options) admit(w float64) (float64, error) {
	if o.Abs {
		w = math.Abs(w)
	}
	switch {
	case math.IsNaN(w):
		return 0, errors.New("the weight is NaN, which is not a number")
	case math.IsInf(w, -1) || math.IsInf(w, 1) && !o.AllowInfinity:
		return 0, errors.New("the weight is infinite; only under --objective min-cost does inf mean something, a forbidden pair")
	}
	return w, nil
}
