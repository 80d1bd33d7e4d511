package results_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/store/names"
)

type longestWrite struct {
	strings.Builder
	longest int
}

func (w *longestWrite) Write(data []byte) (int, error) {
	w.longest = max(w.longest, len(data))
	return w.Builder.Write(data)
}

func TestLongRowsAreWrittenInOrderAndInSmallPieces(t *testing.T) {
	const n = 10_000
	var index names.Index
	var want strings.Builder
	m := graph.NewMatching(n)
	want.WriteString("source\ttarget\tweight\n")
	for v := int32(0); v < n; v += 2 {
		source, target := fmt.Sprintf("s%0500d", v), fmt.Sprintf("t%0500d", v)
		index.ID(names.Left, index.Table.Token([]byte(source)))
		index.ID(names.Left, index.Table.Token([]byte(target)))
		m.Add(graph.Edge{U: v, V: v + 1, W: 1})
		fmt.Fprintf(&want, "%s\t%s\t1\n", source, target)
	}

	var got longestWrite
	require.NoError(t, results.WritePairs(&got, results.TSV, index.Dictionary(), results.Pairs{Matching: m}, input.Carried{}))
	require.True(t, want.String() == got.String())
	require.Less(t, got.longest, 256<<10)
}
