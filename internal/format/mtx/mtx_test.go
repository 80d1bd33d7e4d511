package mtx_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/mtx"
)

const banner = "%%MatrixMarket matrix coordinate real general\n"

var readable = []formattest.Case{
	{Name: "matrix", Content: "\n  %MatrixMarket Matrix Coordinate Real Symmetric\n% c\n3 3 2\n2 1 1.5\n3 3 4\n", Want: "2-1=1.5 3-3=4"},
	{Name: "pattern", Content: "%%MatrixMarket matrix coordinate pattern general\n1000000000000000 3 1\n999999999999 3\n", Want: "999999999999-3=1"},
	{Name: "array", Content: "%%MatrixMarket matrix array integer general\n2 2\n1\n2\n3\n4\n", Want: "1-1=1 2-1=2 1-2=3 2-2=4"},
	{Name: "skew array", Content: "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n-2\n3\n", Want: "2-1=1 3-1=2 3-2=3"},
	{
		Name: "skew, rows against columns", Content: "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 -3\n",
		Want: "2-1=-3 1-2=3", Options: input.Options{Bipartite: true},
	},
}

func TestReadable(t *testing.T) { formattest.Readable(t, readable) }

func TestRefused(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: banner + "3 3 1000000000000\n1 2 1\n", Want: "g:2: the header declares 1000000000000 entries but 1 follow"},
		{Content: banner + "3 3 1\n1 2 1\n2 3 1\n", Want: "but 2 follow"},
		{Content: banner + "3 3 1\n1 4 1\n", Want: "g:3: \"4\" is not a vertex number"},
		{Content: banner + "3 3 1\n1 2\n", Want: "g:3: the entry has 2 fields"},
		{Content: banner, Want: "size line is missing"},
		{Content: "%%MatrixMarket matrix coordinate complex general\n", Want: "g:1: \"complex\""},
	})
}

func FuzzMatrixMarket(f *testing.F) { formattest.Fuzz(f, mtx.Name, readable) }

func TestBipartite(t *testing.T) {
	for content, bipartite := range map[string]bool{banner + "2 3 0\n": true, banner + "3 3 0\n": false} {
		_, report, err := formattest.Read(t, "g", content, input.Options{})
		require.NoError(t, err)
		require.Equal(t, bipartite, report.Bipartite, content)
	}
}

func TestAnUnsymmetricTableOfCostsSuggestsTwoSides(t *testing.T) {
	const array = "%%MatrixMarket matrix array real general\n2 2\n"
	const sparse = "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 5\n3 1 6\n"
	formattest.Doubted(t, []formattest.Doubt{
		{Content: array + "1\n2\n3\n4\n", Flag: "--bipartite"},
		{Content: array + "1\n2\n2\n4\n"},
		{Content: sparse},
		{Content: sparse, Flag: "--bipartite", Options: input.Options{AllowInfinity: true}},
	})
}
