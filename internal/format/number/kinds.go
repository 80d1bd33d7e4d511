package number

import (
	"math"
	"math/big"
	"strconv"

	"example.com/augmatch/internal/format/pattern"
)

// IsMissing reports whether a field is how R, pandas, a spreadsheet or a database writes no value.
func IsMissing(field []byte) bool {
	switch string(field) {
	case "", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NAN", "-nan", "null", "NULL", "Null", "None", `\N`:
		return true
	}
	return false
}

// Guess reads a field in whichever notation it fits, for judging what a column holds.
func Guess(field []byte) (float64, bool) {
	if value, ok := Short(field, true); ok {
		return value, true
	}

	point, comma := Readings(field)
	if !point && !comma {
		return 0, false
	}
	notation := DecimalPoint
	if !point {
		notation = DecimalComma
	}

	value, err := Parse(field, notation)
	if err != nil {
		return math.NaN(), true // it is written as a number, though out of range
	}
	return value, true
}

// Exact is the size up to which a float holds every integer.
const Exact = 1 << 53

// IsRounded reports whether field is an integer that value, which was parsed from it, misses.
func IsRounded(field []byte, value float64) bool {
	if math.Abs(value) < Exact || math.IsInf(value, 0) {
		return false
	}
	written, isInteger := new(big.Int).SetString(string(field), 10)
	return isInteger && written.String() != strconv.FormatFloat(value, 'f', 0, 64)
}

var withUnit = pattern.Lazy(`^[-+]?(\p{Sc} ?)?\d[\d.,:]*( ?[\p{L}\p{Sc}%/]+\.?( \d[\d.,:]*)?)*$`)

// HasUnit reports whether a field that is no number is a duration or an amount, as 0:41:00, 41 mins and $5 are.
func HasUnit(field []byte) bool { return withUnit.Match(field) }

// IsNearest reports whether no float of 16 or 32 bits is nearer to x than the given one.
func IsNearest(narrow, x float64, bits uint8) bool {
	if bits == 16 {
		_, exponent := math.Frexp(x)
		return math.Abs(narrow-x) <= math.Ldexp(1, max(exponent, -13)-12)
	}
	return bits == 32 && narrow == float64(float32(x))
}
