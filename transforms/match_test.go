package transforms

import (
	"fmt"
	"os"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // It needs no server.
	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families"
)

func match(t *testing.T, edges []graph.NamedEdge, o MatchOptions) (pairs []graph.NamedEdge, proof Proof) {
	t.Helper()
	o.TempDir = t.TempDir()
	p, s := beam.NewPipelineWithRoot()
	matched, proven := Match(s, beam.CreateList(s, edges), o)
	beam.ParDo0(s, func(pair graph.NamedEdge) { pairs = append(pairs, pair) }, matched)
	beam.ParDo0(s, func(found Proof) { proof = found }, proven)
	_, err := direct.Execute(t.Context(), p)
	require.NoError(t, err)

	left, err := os.ReadDir(o.TempDir)
	require.NoError(t, err)
	require.Empty(t, left)
	return pairs, proof
}

func TestMatchSaysWhatItsBudgetProved(t *testing.T) {
	var edges []graph.NamedEdge
	for e := range (families.Spec{Family: "product", Vertices: 500, Edges: 25000}).Rows() {
		edges = append(edges, graph.NamedEdge{Source: fmt.Sprint("v", e.U), Target: fmt.Sprint("v", e.V), Weight: e.W})
	}
	_, short := match(t, edges, MatchOptions{Rounds: 1})
	pairs, exact := match(t, edges, MatchOptions{Rounds: 16})

	require.False(t, short.Certified)
	require.True(t, exact.Certified)
	require.LessOrEqual(t, short.Weight, exact.Weight)
	require.GreaterOrEqual(t, short.UpperBound, exact.Weight)

	total, ends := 0.0, map[string]bool{}
	for _, pair := range pairs {
		total += pair.Weight
		ends[pair.Source], ends[pair.Target] = true, true
	}
	require.Len(t, ends, 2*int(exact.Pairs))
	require.InEpsilon(t, exact.UpperBound, total, 1e-9)
}

func TestMatchOfNoEdges(t *testing.T) {
	pairs, proof := match(t, nil, MatchOptions{})
	require.Empty(t, pairs)
	require.Equal(t, Proof{Certified: true}, proof)
}

func TestMatchNeedsATempDir(t *testing.T) {
	_, s := beam.NewPipelineWithRoot()
	_, _, err := TryMatch(s, beam.Create(s, graph.NamedEdge{}), MatchOptions{})
	require.ErrorContains(t, err, "TempDir")
}
