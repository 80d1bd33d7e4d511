package ingest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestALogOfFewPairsIsSummedInOrderAcrossPiles(t *testing.T) {
	const rows = 300_000
	var log strings.Builder
	var sums [2]float64
	for i := range rows {
		weight := 1 / float64(1+i%977)
		sums[i%2] += weight
		fmt.Fprintln(&log, 0, 1+i%2, weight)
	}
	edges, g, err := ingest(t, Job{Rules: Rules{Duplicates: Sum}}, log.String())
	require.NoError(t, err)
	require.Greater(t, rows, 4*pileRows(rows/int64(g.Blocks)))
	require.Equal(t, []string{fmt.Sprintf("0-1=%g", sums[0]), fmt.Sprintf("0-2=%g", sums[1])}, edges)
	require.EqualValues(t, rows-2, g.Skipped.Repeated)
}
