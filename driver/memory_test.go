package driver

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRulesCountTowardTheMemory(t *testing.T) {
	const rows = 100_000
	path := writeFile(t, "conflicts.csv", []byte("source,target\n"+strings.Repeat("a,b\n", rows-1)+"a,c\n"))
	inFile := Pairs{Files: []string{path}}
	asValues := Pairs{List: slices.Repeat([]Edge{{Source: "a", Target: "b"}}, rows)}

	edges := []Edge{{Source: "a", Target: "b", Weight: 9}, {Source: "a", Target: "c", Weight: 5}, {Source: "a", Target: "d", Weight: 2}}
	solve := func(forbid Pairs, memory int64) (*Result, error) {
		return Solve(t.Context(), Edges(edges), Options{Forbid: forbid, Memory: memory})
	}

	_, err := solve(Pairs{List: asValues.List[:1]}, 100e6)
	require.NoError(t, err)
	_, err = solve(asValues, 100e6)
	require.ErrorIs(t, err, ErrMemory)
	_, err = solve(inFile, 100e6)
	require.ErrorIs(t, err, ErrMemory)
	require.ErrorContains(t, err, "conflicts.csv")

	result, err := solve(inFile, 200e6)
	require.NoError(t, err)
	require.InDelta(t, 2, result.Summary.Weight, 0)
}

func TestAStartCountsTowardTheMemory(t *testing.T) {
	edges := []Edge{{Source: "a", Target: "b", Weight: 9}, {Source: "a", Target: "c", Weight: 5}}
	start := []Edge{{Source: "a", Target: "c"}}
	for i := range 20_000 {
		long := strings.Repeat("x", 500) + strconv.Itoa(i)
		start = append(start, Edge{Source: long + "a", Target: long + "b"})
	}
	solve := func(start []Edge, memory int64) (*Result, error) {
		return Solve(t.Context(), Edges(edges), Options{StartPairs: start, Memory: memory})
	}

	_, err := solve(start[:1], 100e6)
	require.NoError(t, err)
	_, err = solve(start, 100e6)
	require.ErrorIs(t, err, ErrMemory)

	least, err := strconv.ParseInt(regexp.MustCompile(`--memory (\d+)MB or more`).FindStringSubmatch(err.Error())[1], 10, 64)
	require.NoError(t, err)
	result, err := solve(start, least*1e6)
	require.NoError(t, err)
	require.InDelta(t, 5, result.Summary.Rounds[0].Weight, 0)
	require.Equal(t, len(start)-1, result.Summary.DroppedPairs)
}
