package above

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheVectorLoopAgreesWithThePlainOne(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	draw := func(count int, offset float64) (values []float64) {
		for range count {
			values = append(values, offset+float64(r.IntN(5)))
			if r.IntN(20) == 0 {
				values[len(values)-1] = [3]float64{math.NaN(), math.Inf(1), math.Inf(-1)}[r.IntN(3)]
			}
		}
		return values
	}
	found := 0
	for range 2000 {
		count := r.IntN(30)
		cells, prices, bars := draw(count, -2), draw(count, 0), draw(count, 0)
		row := Row{Scale: float64(r.IntN(3) - 1), Price: 1, Bar: 1}
		from := r.IntN(count + 1)
		at := Next(&row, cells, prices, bars, from)
		require.Equal(t, nextPlain(&row, cells, prices, bars, from), at)
		require.Equal(t, highestPlain(math.Inf(-1), row.Scale, cells, prices), Highest(row.Scale, cells, prices)+0)
		if from < at && at < count {
			found++
		}
	}
	require.Greater(t, found, 200)
}
