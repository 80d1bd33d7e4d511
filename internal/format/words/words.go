// Package words phrases numbers for people.
package words

import (
	"math"
	"strconv"
	"strings"
)

// Whole writes a number with its thousands apart.
func Whole(n int64) string { return grouped(strconv.FormatInt(n, 10)) }

func grouped(number string) string {
	end := len(number)
	if point := strings.IndexByte(number, '.'); point >= 0 {
		end = point
	}
	for at := end - 3; at > 0 && number[at-1] != '-'; at -= 3 {
		number = number[:at] + "," + number[at:]
	}
	return number
}

// Count writes a number and a noun, in the plural where needed.
func Count(n int64, noun string) string {
	switch {
	case n == 1:
	case noun == "vertex":
		noun = "vertices"
	default:
		noun += "s"
	}
	return Whole(n) + " " + noun
}

// Amount writes a weight: in full if it is whole, and otherwise to ten digits.
func Amount(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-4 || size >= 1e16) {
		return strconv.FormatFloat(x, 'g', 10, 64)
	}
	places := 0
	if x != math.Trunc(x) {
		places = max(0, 9-int(math.Floor(math.Log10(math.Abs(x)))))
	}
	number := strconv.FormatFloat(x, 'f', places, 64)
	if places > 0 {
		number = strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
	}
	return grouped(number)
}

// Share writes a ratio as a percentage, rounded down so that it never claims too much.
func Share(ratio float64) string {
	return strconv.FormatFloat(math.Floor(ratio*1e4+1e-9)/100, 'f', 2, 64) + "%"
}

// Gap writes how far two totals are apart, as a percentage of the larger in size.
func Gap(weight, bound float64) string {
	gap := 0.0
	if weight != bound {
		size := max(math.Abs(weight), math.Abs(bound))
		gap = 100 * math.Abs(bound/size-weight/size)
	}
	return strconv.FormatFloat(gap, 'f', 3, 64) + "%"
}
