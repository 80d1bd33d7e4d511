// Package digits writes the commonest numbers as strconv does, in a fraction of its time.
package digits

import (
	"encoding/binary"
	"math/bits"
	"strconv"
)

// eight returns the digits of a number below 10^8 as bytes from 0 to 9, the first in the lowest.
func eight(x uint64) uint64 {
	fours := x/10000 | x%10000<<32
	high := fours * 10486 >> 20 & 0x0000007f0000007f // each half by 100
	twos := high | (fours-100*high)<<16
	tens := twos * 103 >> 10 & 0x000f000f000f000f // each quarter by 10
	return tens | (twos-10*tens)<<8
}

const zeros = 0x3030303030303030

// AppendInt appends a whole number.
func AppendInt(to []byte, x int64) []byte {
	if x <= 0 || x >= 1e8 {
		return strconv.AppendInt(to, x, 10)
	}
	word := eight(uint64(x))
	leading := bits.TrailingZeros64(word) / 8
	return binary.LittleEndian.AppendUint64(to, (word|zeros)>>(8*leading))[:len(to)+8-leading]
}

// AppendDecimal appends the shortest decimal without an exponent that parses back to exactly x.
func AppendDecimal(to []byte, x float64) []byte {
	// A decimal of at most 15 digits that parses back to x is the only one, and so the shortest.
	const unit = 1e8
	steps := int64(float64(x*unit) + 0.5)
	if !(x > 0 && x < 1e7) || float64(steps)/unit != x || steps%unit == 0 {
		return strconv.AppendFloat(to, x, 'f', -1, 64)
	}
	to = append(AppendInt(to, steps/unit), '.')
	word := eight(uint64(steps % unit))
	trailing := bits.LeadingZeros64(word) / 8
	return binary.LittleEndian.AppendUint64(to, word|zeros)[:len(to)+8-trailing]
}
