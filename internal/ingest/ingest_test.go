package ingest

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// step runs each shard twice, as a runner may, and gathers the second results.
func step[R any](ctx context.Context, job Job, s *State, shard func(context.Context, State, int) (R, error), gather func(context.Context, State, []R) (State, error)) (err error) {
	if len(s.Unsplit) > 0 {
		return nil
	}
	results := make([]R, job.Shards)
	for i := range 2 * job.Shards {
		if results[i%job.Shards], err = shard(ctx, *s, i%job.Shards); err != nil {
			return err
		}
	}
	*s, err = gather(ctx, *s, results)
	return err
}

// ingest returns the graph's edges by name, in the order of their lower ids.
func ingest(t *testing.T, job Job, contents ...string) ([]string, Graph, error) {
	t.Helper()
	ctx, dir := t.Context(), t.TempDir()
	job.Store, job.Shards = workdir.Store{Dir: workdir.Dir(dir), Remote: true}, max(1, job.Shards)
	for i, content := range contents {
		file := input.File{Path: filepath.Join(dir, fmt.Sprint("g", i)), Name: fmt.Sprint("g", i)}
		require.NoError(t, os.WriteFile(file.Path, []byte(content), 0o600))
		job.Files = append(job.Files, file)
	}
	var s State
	for again := true; again; job.Unsplit, again = s.Unsplit, len(s.Unsplit) > 0 {
		s = State{}
		err := step(ctx, job, &s, job.Inspect, job.Split)
		if err == nil {
			err = step(ctx, job, &s, job.Parse, job.Check)
		}
		if err == nil {
			err = step(ctx, job, &s, job.Distinct, job.Number)
		}
		if err == nil {
			err = errors.Join(step(ctx, job, &s, job.Route, job.List), step(ctx, job, &s, job.Merge, job.Seal))
		}
		if err != nil {
			return nil, s.Graph, err
		}
	}
	d, err := s.Graph.Names(ctx, job.Store, job.Shards > 1)
	require.NoError(t, err)
	var stored []graph.Edge
	require.NoError(t, s.Graph.ReadBlocks(ctx, job.Store, 0, s.Graph.Blocks, 1, func(block []graph.Edge) { stored = append(stored, block...) }))
	slices.SortStableFunc(stored, func(a, b graph.Edge) int { return cmp.Compare(a.U, b.U) })
	var edges []string
	for _, e := range stored {
		edges = append(edges, fmt.Sprintf("%s-%s=%g", d.Name(e.U), d.Name(e.V), e.W))
	}
	s.Graph.Segments = nil // they follow the shards
	return edges, s.Graph, nil
}

func TestRules(t *testing.T) {
	const rows = "a b 2\nb a 9\na b -4\nc c 1\nb c 0\nc d -1\n"
	for _, c := range []struct {
		rules   Rules
		want    []string
		skipped Skipped
	}{
		{Rules{Duplicates: Max}, []string{"a-b=9"}, Skipped{Loops: 1, NonPositive: 3, Repeated: 1}},
		{Rules{Duplicates: Sum}, []string{"a-b=7"}, Skipped{Loops: 1, NonPositive: 2, Repeated: 2}},
		{Rules{Duplicates: Min, Problem: problem.Problem{Objective: problem.MostPairs}}, []string{"a-b=-4", "b-c=0", "c-d=-1"}, Skipped{Loops: 1, Repeated: 2}},
		{Rules{Options: input.Options{Bipartite: true}}, []string{"a-b=2", "b-a=9", "c-c=1"}, Skipped{NonPositive: 3}},
	} {
		edges, g, err := ingest(t, Job{Rules: c.rules}, rows)
		require.NoError(t, err)
		require.Equal(t, c.want, edges)
		require.Equal(t, c.skipped, g.Skipped)
	}
	edges, g, err := ingest(t, Job{Rules: Rules{Options: input.Options{AllowInfinity: true}, Duplicates: Min, Problem: problem.Problem{Objective: problem.MinCost}}}, "a b 1\nb a inf\nb c 2\n")
	require.NoError(t, err)
	require.Equal(t, []string{"b-c=2"}, edges)
	require.EqualValues(t, 1, g.Skipped.Forbidden)

	for _, rules := range []Rules{{Duplicates: Sum}, {Options: input.Options{AllowInfinity: true}, Duplicates: Sum, Problem: problem.Problem{Objective: problem.MinCost}}} {
		for _, huge := range []string{"a b 1e308\nb a 1e308\n", "a b -1e308\nb a -1e308\n"} {
			_, _, err = ingest(t, Job{Rules: rules}, huge)
			require.ErrorIs(t, err, ErrOverflow)
		}
	}
}

func TestTheGraphDoesNotDependOnPartsOrShards(t *testing.T) {
	r := graphtest.Rand(1)
	var csv, quoted, matrix, dimacs, json strings.Builder
	var table []graph.NamedEdge
	const rows = 300
	csv.WriteString("\ufeffsource,target,weight\r\n")
	fmt.Fprintf(&matrix, "%%%%MatrixMarket matrix coordinate real general\n40 50 %d\n", rows)
	fmt.Fprintf(&dimacs, "p sp 40 %d\n", rows)
	for range rows {
		u, v, w := 1+r.IntN(40), 1+r.IntN(40), r.Float64()
		fmt.Fprintf(&csv, "%d,%s%d,%v\r\n", u, []string{"", "n"}[v%2], v, w)
		fmt.Fprintf(&quoted, "\"x\n1,2,3\n%d\",%d,%v\n", u, v, w)
		fmt.Fprintf(&matrix, "%d %d %v\n", u, v, w)
		fmt.Fprintf(&dimacs, "a %d %d %v\n", u, v, w)
		fmt.Fprintf(&json, "{\"u\":%d,\"v\":%d,\"w\":%v}\n", u, v, w)
		table = append(table, graph.NamedEdge{Source: fmt.Sprint(u), Target: fmt.Sprint("n", v), Weight: w})
	}
	var groups bytes.Buffer
	require.NoError(t, parquet.Write(&groups, table, parquet.MaxRowsPerRowGroup(32)))
	for _, files := range [][]string{{csv.String(), json.String()}, {quoted.String(), csv.String(), quoted.String()}, {matrix.String()}, {dimacs.String(), groups.String()}} {
		want, whole, err := ingest(t, Job{Rules: Rules{Duplicates: Sum}}, files...)
		require.NoError(t, err)
		require.EqualValues(t, rows*len(files), whole.Report.Rows)
		for _, size := range []int64{131, 1000} {
			got, g, err := ingest(t, Job{Rules: Rules{Duplicates: Sum}, PartSize: size, Shards: 3, ChunkTexts: 5}, files...)
			require.NoError(t, err)
			require.Equal(t, want, got)
			require.EqualExportedValues(t, whole, g)
		}
	}
}

func TestAFaultInAnyPartNamesItsLineInTheFile(t *testing.T) {
	for _, line := range []int{3, 57, 200} {
		rows := strings.SplitAfter("# title\nsource target weight\n"+strings.Repeat("10 20 30\n", 198), "\n")
		rows[199], rows[line-1] = "a b also-bad\n", "a b bad\n"
		_, _, err := ingest(t, Job{PartSize: 64, Shards: 4}, "1 2 3\n", strings.Join(rows, ""))
		require.ErrorContains(t, err, fmt.Sprintf(`g1:%d: the weight "bad" is not a number`, line))
	}
}

func TestManyBucketsAndRepeats(t *testing.T) {
	var rows strings.Builder
	for i := range 3 * bucketRows {
		fmt.Fprintf(&rows, "%d %d 1\n", i%1024*64, 1+i/1024%8)
	}
	edges, g, err := ingest(t, Job{Rules: Rules{Duplicates: Sum}, Shards: 2}, rows.String())
	require.NoError(t, err)
	require.Equal(t, 4, g.Blocks)
	require.Len(t, edges, 1024*8)
	for _, e := range edges {
		require.True(t, strings.HasSuffix(e, fmt.Sprint("=", 3*bucketRows/len(edges))), e)
	}
}

// FuzzBlock gives the body a right checksum, so that the checks behind it are reached.
func FuzzBlock(f *testing.F) {
	f.Add(packed.AsBytes([]graph.Edge{{U: 1, V: 2, W: 3}}))
	f.Fuzz(func(t *testing.T, data []byte) {
		var body packed.Writer
		packed.Put(&body, data)
		edges, _ := UnpackEdges(packed.NewReader(body.Bytes()), 100)
		for _, e := range edges {
			require.True(t, 0 <= e.U && e.U < e.V && e.V < 100 && e.W-e.W == 0)
		}
	})
}

func TestTextsAreNumberedInTheOrderOfTheInputHoweverTheyAreCut(t *testing.T) {
	var rows strings.Builder
	var want []string
	for i := range 40_000 { // more than two batches
		fmt.Fprintf(&rows, "n%d n%d 1\n", 99_999-i, 99_998-i)
		want = append(want, fmt.Sprintf("n%d-n%d=1", 99_999-i, 99_998-i))
	}
	for _, job := range []Job{{}, {ChunkTexts: 1, Shards: 3}, {PartSize: 50_000, Shards: 7}} {
		edges, _, err := ingest(t, job, rows.String())
		require.NoError(t, err)
		require.True(t, slices.Equal(want, edges), "%+v", job)
	}
}

func TestANumberWrittenTwoWaysIsWarnedOf(t *testing.T) {
	for rows, twin := range map[string]string{
		"a,b,w\n1,2,5\n3,1.0,5\n":                     "1.0",
		"a,b,w\n-7,2,5\n-7.00,3,5\n":                  "-7.00",
		"a,b,w\n99999999999,x,5\n99999999999.0,y,5\n": "99999999999.0",
		"a,b,w\n1,2,5\n3.0,1.5,5\n10,1.,5\n":          "",
	} {
		_, g, err := ingest(t, Job{Shards: 3, Rules: Rules{Options: input.Options{Reading: input.Reading{Source: "a", Target: "b", Weight: "w"}}}}, rows)
		require.NoError(t, err)
		if twin == "" {
			require.Empty(t, g.Report.Warnings)
		} else {
			require.Contains(t, strings.Join(g.Report.Warnings, ""), " and "+twin+" are names")
		}
	}
}

func TestMinusInfinityForbidsAPairWhenMaximising(t *testing.T) {
	for _, rule := range []string{Max, Min, Sum} {
		edges, g, err := ingest(t, Job{Rules: Rules{Duplicates: rule}}, "a b 9\nb a -inf\na b 3\nb c 2\n")
		require.NoError(t, err)
		require.Equal(t, []string{"b-c=2"}, edges)
		require.EqualValues(t, 1, g.Skipped.Forbidden)
	}
}
