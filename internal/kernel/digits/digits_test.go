package digits

import (
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
)

func TestNumbersAreWrittenAsStrconvWritesThem(t *testing.T) {
	r := graphtest.Rand(1)
	for i := range int64(200_000) {
		power := int64(math.Pow10(int(i % 11)))
		for _, whole := range []int64{i, -i, power - 1, power, r.Int64N(power)} {
			if got := string(AppendInt([]byte("x"), whole)); got != "x"+strconv.FormatInt(whole, 10) {
				require.Failf(t, "wrong digits", "%d became %s", whole, got)
			}
		}

		short := float64(r.Int64N(1<<r.IntN(52))) / math.Pow10(r.IntN(11))
		for _, x := range []float64{math.Ldexp(float64(r.Int64N(1<<r.IntN(40))-2), -r.IntN(12)), short, math.Nextafter(short, 0)} {
			if got := string(AppendDecimal([]byte("x"), x)); got != "x"+strconv.FormatFloat(x, 'f', -1, 64) {
				require.Failf(t, "wrong digits", "%v became %s", x, got)
			}
		}
	}
}
