package driver_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/driver"
)

func TestRulesCountTowardTheMemory(t *testing.T) {
	const rows = 100_000
	path := filepath.Join(t.TempDir(), "conflicts.csv")
	require.NoError(t, os.WriteFile(path, []byte("source,target\n"+strings.Repeat("a,b\n", rows-1)+"a,c\n"), 0o600))
	inFile := driver.Pairs{Files: []string{path}}
	asValues := driver.Pairs{List: slices.Repeat([]driver.Edge{{Source: "a", Target: "b"}}, rows)}

	edges := []driver.Edge{{Source: "a", Target: "b", Weight: 9}, {Source: "a", Target: "c", Weight: 5}, {Source: "a", Target: "d", Weight: 2}}
	solve := func(forbid driver.Pairs, memory int64) (*driver.Result, error) {
		return driver.Solve(t.Context(), driver.Edges(edges), driver.Options{Forbid: forbid, Memory: memory})
	}

	_, err := solve(driver.Pairs{List: asValues.List[:1]}, 100e6)
	require.NoError(t, err)
	_, err = solve(asValues, 100e6)
	require.ErrorIs(t, err, driver.ErrMemory)
	_, err = solve(inFile, 100e6)
	require.ErrorIs(t, err, driver.ErrMemory)
	require.ErrorContains(t, err, "conflicts.csv")

	result, err := solve(inFile, 200e6)
	require.NoError(t, err)
	require.InDelta(t, 2, result.Summary.Weight, 0)
}
