package driver

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/ingest"
)

// neededMemory returns the --memory that a refusal says would do.
func neededMemory(t *testing.T, refusal error) int64 {
	t.Helper()
	require.ErrorIs(t, refusal, ErrMemory)
	figures := regexp.MustCompile(`(?:needs about|--memory|as little as) (\d+)MB`).FindAllStringSubmatch(refusal.Error(), -1)
	megabytes, err := strconv.ParseInt(figures[len(figures)-1][1], 10, 64)
	require.NoError(t, err)
	return megabytes * 1e6
}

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

func TestTheRefusalOfLargeRulesCountsTheGraphToo(t *testing.T) {
	var edges []Edge
	for i := range 30_000 {
		edges = append(edges, Edge{Source: "l" + strconv.Itoa(i), Target: "r" + strconv.Itoa(i), Weight: 1})
	}
	rows := "source,target\n" + strings.Repeat("l0,r0\n", 40_000)
	first := writeFile(t, "first.csv", []byte(rows))
	second := writeFile(t, "second.csv", []byte(rows+"l1,r1\n"))

	for _, method := range []Method{Layered, MultiPass, Auction} {
		o := Options{Method: method, Forbid: Pairs{Files: []string{first, second}}, Memory: 100e6}
		o.Bipartite = true
		_, err := Solve(t.Context(), Edges(edges), o)
		require.ErrorContains(t, err, "second.csv", method)

		o.Memory = neededMemory(t, err)
		result, err := Solve(t.Context(), Edges(edges), o)
		require.NoError(t, err, method)
		require.Equal(t, len(edges)-2, result.Summary.Pairs, method)
	}
}

func TestWhatExceedsTheMemoryIsCountedAndNotHeld(t *testing.T) {
	const rows = 200_000
	var pairs strings.Builder
	for i := range rows {
		pairs.WriteString("l" + strconv.Itoa(i) + "\tr" + strconv.Itoa(i) + "\n")
	}
	start := writeFile(t, "start.tsv", []byte("source\ttarget\n"+pairs.String()))
	forbid := writeFile(t, "forbid.csv", []byte("source,target\na,b\n"))
	load := func(memory int64) *solve {
		s := &solve{Options: Options{Start: start, Forbid: Pairs{Files: []string{forbid}}, Memory: memory}}
		require.NoError(t, s.loadStartAndRules(t.Context()))
		return s
	}

	ample, tight := load(1e9), load(70e6)
	require.Len(t, ample.start.lines, rows)
	require.NotEmpty(t, ample.tables.Forbid[0].Rows)
	require.Less(t, len(tight.start.lines), rows/10)
	require.Empty(t, tight.tables.Forbid[0].Rows)
	require.Equal(t, ample.heldWhileReading(), tight.heldWhileReading())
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
	require.Regexp(t, `--memory \d+MB or more`, err)
	result, err := solve(start, neededMemory(t, err))
	require.NoError(t, err)
	require.InDelta(t, 5, result.Summary.Rounds[0].Weight, 0)
	require.Equal(t, len(start)-1, result.Summary.DroppedPairs)
}

func TestPointsThatDoNotFitAreOnlyCounted(t *testing.T) {
	rows := []byte("id,x\n")
	for i := range 3000 {
		rows = fmt.Appendf(rows, "%03000d,%d\n", i, i/2*10)
	}
	in := Files(writeFile(t, "points.csv", rows))
	o := Options{Points: Points{Distance: "euclidean", On: []string{"x"}, ID: "id"}, Memory: 90e6}
	_, err := Solve(t.Context(), in, o)
	require.ErrorContains(t, err, "points.csv")

	o.Memory = neededMemory(t, err)
	result, err := Solve(t.Context(), in, o)
	require.NoError(t, err)
	require.Equal(t, 1500, result.Summary.Pairs)
	require.Zero(t, result.Summary.Weight)
}

func TestCarryingAndChoicesCountTowardTheMemory(t *testing.T) {
	large := ingest.Graph{Vertices: 10_000_000, Edges: 10_000_000, Blocks: 100}
	check := func(o Options, memory int64, ingestErr error) error {
		o.Memory = memory
		s := solve{Options: o.WithDefaults(), limit: o.askedLimit()}
		return s.checkIngest(large, ingestErr)
	}
	least := func(o Options) int64 { return neededMemory(t, check(o, 1e6, ingest.ErrTooLarge)) }

	plain := least(Options{})
	require.Greater(t, least(Options{Carry: []string{"note"}}), plain+500e6)

	ranked := Options{Objective: MaxWeight, Reading: Reading{Choices: "first", Values: "1=1"}}
	require.ErrorIs(t, check(ranked, plain, nil), ErrMemory)
	require.NoError(t, check(ranked, least(ranked), nil))
}
