package number

import (
	"math"
	"math/big"
	"strconv"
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
