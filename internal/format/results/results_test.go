package results_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/format/results/resultstest"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/names"
)

// sample returns a two-sided graph's names and a matching of all but the last of them.
// The first pair has its right vertex first.
func sample() (*names.Dictionary, results.Pairs) {
	var index names.Index
	for _, v := range []struct {
		side names.Side
		name string
	}{{names.Right, "=1+1"}, {names.Left, "a, b"}, {names.Left, "007"}, {names.Right, "7"}, {names.Right, "alone"}} {
		index.ID(v.side, index.Table.Token([]byte(v.name)))
	}

	m := graph.NewMatching(index.Len())
	m.Add(graph.Edge{U: 0, V: 1, W: 0.1})
	m.Add(graph.Edge{U: 2, V: 3, W: 1e300})
	return index.Dictionary(), results.Pairs{Matching: m}
}

func fileOf(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

var formats = []string{results.TSV, results.CSV, results.JSONLines, results.Parquet}

func TestFormatOf(t *testing.T) {
	for file, want := range map[string]string{"a.CSV": results.CSV, "a.ndjson": results.JSONLines, "a.pq": results.Parquet, "a.csv.txt": results.TSV} {
		require.Equal(t, want, results.FormatOf(file), file)
	}
}

func TestNumbersAreShortAndExact(t *testing.T) {
	for x, want := range map[float64]string{-3: "-3", 0.1: "0.1", 1e20: "100000000000000000000", 1e21: "1e+21", 1e-7: "1e-07"} {
		require.Equal(t, want, results.Number(x))
	}
}

func TestPairsAsText(t *testing.T) {
	d, m := sample()
	for format, want := range map[string]string{
		results.TSV:       "source\ttarget\tweight\na, b\t=1+1\t0.1\n007\t7\t1e+300\n",
		results.CSV:       "source,target,weight\n\"a, b\",'=1+1,0.1\n007,7,1e+300\n",
		results.JSONLines: `{"source":"a, b","target":"=1+1","weight":0.1}` + "\n" + `{"source":"007","target":"7","weight":1e+300}` + "\n",
	} {
		var out strings.Builder
		require.NoError(t, results.WritePairs(&out, format, d, m, input.Carried{}))
		require.Equal(t, want, out.String())
	}
}

func TestPairsComeBack(t *testing.T) {
	d, m := sample()
	for _, format := range formats {
		var out strings.Builder
		require.NoError(t, results.WritePairs(&out, format, d, m, input.Carried{}))

		pairs, err := resultstest.ReadPairs(t.Context(), fileOf(t, out.String()))
		require.NoError(t, err, format)
		require.Len(t, pairs, 2, format)
		require.Equal(t, graph.NamedEdge{Source: "a, b", Target: "=1+1", Weight: 0.1}, pairs[0], format)
		require.Equal(t, graph.NamedEdge{Source: "007", Target: "7", Weight: 1e300}, pairs[1], format)
	}
}

func TestPairsNeedNoWeights(t *testing.T) {
	for _, content := range []string{"a b\n", "\ufeffsource;target\r\na;b\r\n", `{"source":"a","target":"b"}`} {
		pairs, err := resultstest.ReadPairs(t.Context(), fileOf(t, content))
		require.NoError(t, err, content)
		require.Len(t, pairs, 1, content)
		require.Equal(t, "a", pairs[0].Source, content)
		require.True(t, math.IsNaN(pairs[0].Weight), content)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestWritersReportFaults(t *testing.T) {
	d, m := sample()
	for _, format := range formats {
		require.ErrorContains(t, results.WritePairs(fullDisk{}, format, d, m, input.Carried{}), "no space left", format)
	}
	require.ErrorContains(t, results.WritePairs(io.Discard, "xml", d, m, input.Carried{}), `"xml"`)
}

func TestUnmatched(t *testing.T) {
	d, m := sample()

	var twoSided strings.Builder
	require.NoError(t, results.WriteUnmatched(&twoSided, results.CSV, d, m, nil, true))
	require.Equal(t, "name,kind\nalone,right\n", twoSided.String())

	var oneSided strings.Builder
	require.NoError(t, results.WriteUnmatched(&oneSided, results.JSONLines, d, m, nil, false))
	require.Equal(t, `{"name":"alone","kind":"vertex"}`+"\n", oneSided.String())
}

func TestEmptySeatsAreCounted(t *testing.T) {
	d, _ := sample()
	pairs := results.Pairs{List: []graph.Edge{{U: 1, V: 0}, {U: 2, V: 0}}}
	var out strings.Builder
	require.NoError(t, results.WriteUnmatched(&out, results.CSV, d, pairs, []int32{5, 1, 1, 0, 1}, true))
	require.Equal(t, "name,kind,seats\n'=1+1,right,3\nalone,right,1\n", out.String())
}

func TestManyPairsKeepTheirOrder(t *testing.T) {
	d, _ := sample()
	var pairs results.Pairs
	want := []byte("source\ttarget\tweight\n")
	for i := range 70_000 {
		pairs.List = append(pairs.List, graph.Edge{U: 2, V: 3, W: float64(i)})
		want = fmt.Appendf(want, "007\t7\t%d\n", i)
	}

	var out bytes.Buffer
	require.NoError(t, results.WritePairs(&out, results.TSV, d, pairs, input.Carried{}))
	require.True(t, bytes.Equal(want, out.Bytes()))
}

func TestCertificateComesBackWithoutIdleVertices(t *testing.T) {
	d, _ := sample()
	c := dual.Certificate{Price: []float64{0.5, 0, 0, 0, 0}}
	outer := c.AddSet(2, dual.NoSet)
	inner := c.AddSet(3, outer)
	c.Home[2] = inner

	var out strings.Builder
	require.NoError(t, results.WriteCertificate(&out, d, c, false))
	rows, err := certificateRows(t, out.String())
	require.NoError(t, err)
	require.Equal(t, []string{"2: vertex =1+1 0.5 in ", "3: vertex 007 0 in s2", "4: set s1 2 in ", "5: set s2 3 in s1"}, rows)
}

func certificateRows(t *testing.T, content string) (rows []string, err error) {
	t.Helper()
	_, err = results.ReadCertificate(t.Context(), fileOf(t, content), func(batch []results.Row) error {
		for _, r := range batch {
			rows = append(rows, fmt.Sprintf("%d: %s%s %s %g in %s", r.Line, r.Part, r.Kind, r.Name, r.Value, r.Parent))
		}
		return nil
	})
	return rows, err
}

func TestParquetUsesOnlyTheOldestEncodings(t *testing.T) {
	d, m := sample()
	var pairs, unmatched bytes.Buffer
	require.NoError(t, results.WritePairs(&pairs, results.Parquet, d, m, input.Carried{}))
	require.NoError(t, results.WriteUnmatched(&unmatched, results.Parquet, d, m, nil, true))

	for _, data := range [][]byte{pairs.Bytes(), unmatched.Bytes()} {
		file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)))
		require.NoError(t, err)
		for _, column := range file.Metadata().RowGroups[0].Columns {
			require.Subset(t, []format.Encoding{format.Plain, format.RLE}, column.MetaData.Encoding)
			for _, pages := range column.MetaData.EncodingStats {
				require.Equal(t, format.DataPage, pages.PageType)
			}
		}
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	for content, want := range map[string]string{
		"a,b,1\nc,d\n":       "f:2: a pair is a source",
		"a b 1\n\nc d inf\n": `f:3: "inf" is not a finite number`,
	} {
		_, err := resultstest.ReadPairs(t.Context(), fileOf(t, content))
		require.ErrorContains(t, err, want)
	}

	const header = "kind\tname\tvalue\tparent\n"
	for content, want := range map[string]string{
		"":                          "f:1: the certificate is empty",
		"a\tb\t1\n":                 "f:1: a certificate starts with the header",
		header + "vertex\ta\n":      "f:2: a row is a kind",
		header + "vertex\ta\tNaN\n": `f:2: "NaN" is not a finite number`,
	} {
		_, err := certificateRows(t, content)
		require.ErrorContains(t, err, want)
	}
}

func BenchmarkVisitPairs(b *testing.B) {
	content := []byte("source\ttarget\tweight\n")
	for i := range 500_000 {
		content = fmt.Appendf(content, "%d\t%d\t%d\n", i, i*7919%5_000_000, i*104729%1_000_000)
	}
	path := filepath.Join(b.TempDir(), "pairs.tsv")
	require.NoError(b, os.WriteFile(path, content, 0o600))

	b.SetBytes(int64(len(content)))
	for b.Loop() {
		require.NoError(b, results.VisitPairs(b.Context(), path, func([]results.PairRow) error { return nil }))
	}
}
