package driver_test

import (
	"runtime"
	"runtime/debug"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/driver"
)

func TestASolveLeavesItsHostsCollectorAlone(t *testing.T) {
	edges := make([]driver.Edge, 1000)
	for i := range edges {
		edges[i] = driver.Edge{Source: strconv.Itoa(i), Target: strconv.Itoa(i + 1), Weight: float64(1 + i%7)}
	}
	original := debug.SetMemoryLimit(-1)
	limitDuringSolve := func(memory int64) (limit int64) {
		progress := func(driver.Event) { limit = debug.SetMemoryLimit(-1) }
		_, err := driver.Solve(t.Context(), driver.Edges(edges), driver.Options{Memory: memory, Progress: progress})
		require.NoError(t, err)
		return limit
	}

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	require.Equal(t, original, limitDuringSolve(0))
	require.Less(t, limitDuringSolve(1<<30), original)
	runtime.ReadMemStats(&after)
	require.Equal(t, before.NumForcedGC, after.NumForcedGC)
	require.Equal(t, original, debug.SetMemoryLimit(-1))
}
