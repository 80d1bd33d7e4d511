package number

import (
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
)

func TestShortNumbersAgreeWithStrconv(t *testing.T) {
	r := graphtest.Rand(1)
	for range 50000 {
		field := strconv.FormatFloat(r.NormFloat64()*math.Pow10(r.IntN(16)), 'f', r.IntN(14), 64)
		want, err := strconv.ParseFloat(field, 64)
		require.NoError(t, err)

		got, err := Parse([]byte(field), DecimalPoint)
		require.NoError(t, err)
		require.Equal(t, want, got, field)
	}
}

func TestHalf(t *testing.T) {
	for bits, want := range map[uint16]float64{0: 0, 1: 0x1p-24, 0x3c00: 1, 0xc100: -2.5, 0x7bff: 65504, 0xfc00: math.Inf(-1)} {
		require.Equal(t, want, Half(bits))
	}
	require.True(t, math.IsNaN(Half(0x7e00)))
}
