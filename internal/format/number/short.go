package number

// mostShortDigits keeps the digits of a short number below 2^53.
const mostShortDigits = 15

var powersOfTen = [mostShortDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// Short parses the commonest numbers quickly: a few digits, perhaps with a minus and a point.
func Short(field []byte, point bool) (float64, bool) {
	sign := 1.0
	if len(field) > 0 && field[0] == '-' {
		sign = -1
		field = field[1:]
	}
	if len(field) == 0 || len(field) > mostShortDigits {
		return 0, false
	}

	digits := int64(0)
	places := 0
	for i, c := range field {
		switch {
		case c-'0' <= 9:
			digits = 10*digits + int64(c-'0')
		case c == '.' && point && i > 0:
			places = len(field) - 1 - i
			point = false
		default:
			return 0, false
		}
	}

	// Both numbers are exact as floats, so their quotient is correctly rounded.
	return sign * float64(digits) / powersOfTen[places], true
}
