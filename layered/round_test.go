package layered

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/unweighted"
)

// round runs one round, and requires that it leave a valid matching that is no lighter.
func round(t *testing.T, edges []graph.Edge, m graph.Matching, sides []Side, box BlackBox) (graph.Matching, *Plan, []Copy) {
	t.Helper()
	g := graph.NewAdjacency(len(sides), edges)
	plan, err := NewPlan(t.Context(), g, m, sides, 16)
	require.NoError(t, err)
	copies := plan.FanOut(g, m, sides, 0, plan.Len(), 2)
	found, err := Match(t.Context(), m, copies, box)
	require.NoError(t, err)
	return requireNoWorse(t, edges, m, Resolve(m, found)), plan, copies
}

func paperRound(t *testing.T, p Paper, edges []graph.Edge, m graph.Matching, seed uint64, box BlackBox) graph.Matching {
	t.Helper()
	census := p.NewCensus(m, seed)
	census.Add(edges)
	keys := census.Keys()
	copies, err := keys.FanOut(m, once(edges))
	require.NoError(t, err)
	found, err := Match(t.Context(), m, copies, box)
	require.NoError(t, err)
	return requireNoWorse(t, edges, m, keys.Resolve(m, found))
}

func requireNoWorse(t *testing.T, edges []graph.Edge, before, after graph.Matching) graph.Matching {
	t.Helper()
	graphtest.RequireValid(t, edges, after)
	require.GreaterOrEqual(t, after.Total(), before.Total())
	return after
}

var boxes = map[string]BlackBox{
	"Hopcroft–Karp": {},
	"auction":       {Budget: 1, Large: unweighted.Auction{}},
	"coresets":      {Budget: 1, Large: unweighted.Coresets{Parts: 2, Degree: 4}},
}

func TestRoundsNeverLoseWeightAndApproachTheOptimum(t *testing.T) {
	for name, box := range boxes {
		share, sharePaper := 0.0, 0.0
		const graphs = 150
		for seed := range graphs {
			r := graphtest.Rand(seed)
			edges := append(graphtest.Random(r, 11, 30, graphtest.Weights(r)), edge(10, 11, 1))
			m, paper := graphtest.RandomMatching(r, 12, edges), graph.NewMatching(12)
			for i := range uint64(30) {
				m, _, _ = round(t, edges, m, Partition(m, nil, i), box)
				paper = paperRound(t, Paper{Grid: 0.125, Layers: 2}, edges, paper, i, box)
			}
			best := graphtest.Best(12, edges)
			share, sharePaper = share+m.Total()/best/graphs, sharePaper+paper.Total()/best/graphs
		}
		require.Greater(t, share, 0.995, name)
		require.Greater(t, sharePaper, 0.95, name)
	}
}

// Two ends want the same start. Only the matching in the layered graph can serve both.
func TestMatchLeadsWalksRoundEachOther(t *testing.T) {
	edges := []graph.Edge{edge(0, 2, 1), edge(0, 3, 1), edge(1, 2, 1)}
	after, plan, _ := round(t, edges, graph.NewMatching(4), []Side{R, R, L, L}, BlackBox{})
	require.Equal(t, 1, plan.Len())
	require.Equal(t, 2, after.Size())
}

func TestPartitionSplitsMatchedPairsAndASecondMatching(t *testing.T) {
	for seed := range 200 {
		r := graphtest.Rand(seed)
		edges := graphtest.Random(r, 60, 200, func() float64 { return 1 })
		m, guide := graphtest.RandomMatching(r, 60, edges), slices.Collect(graphtest.RandomMatching(r, 60, edges).Edges())
		sides := Partition(m, slices.Concat(guide, edges), uint64(seed))
		for _, e := range slices.AppendSeq(guide, m.Edges()) {
			require.Equal(t, L+R, sides[e.U]+sides[e.V], "seed %d", seed)
		}
		want := slices.DeleteFunc(slices.Clone(edges), func(e graph.Edge) bool { return sides[e.U] == sides[e.V] || m.Mate[e.U] == e.V })
		require.Equal(t, want, Crossing(edges, m, sides))
	}
}

// The decomposition lemma, on random walks among few pairs, which repeat themselves often.
func TestSplitGivesEvenCyclesAndOnePath(t *testing.T) {
	const pairs = 6
	m := graph.NewMatching(2 * pairs)
	for i := range int32(pairs) {
		m.Add(edge(2*i, 2*i+1, 1))
	}
	s := newSplitter(m)
	for seed := range 500 {
		r := graphtest.Rand(seed)
		var walk, joined []graph.Edge
		for at := r.Int32N(pairs); len(walk) <= seed%20; {
			next := (at + 1 + r.Int32N(pairs-1)) % pairs
			walk, at = append(walk, edge(2*at+1, 2*next, r.Float64())), next
		}
		open := 0
		s.split(walk, func(part []graph.Edge) {
			require.Zero(t, open, "the path comes last")
			disjoint := graph.NewMatching(2 * pairs)
			for i, e := range part {
				require.True(t, disjoint.AddIfFree(e) && (i == 0 || m.Mate[part[i-1].V] == e.U), "seed %d", seed)
			}
			if joined = append(joined, part...); len(part) == 0 || m.Mate[part[0].U] != part[len(part)-1].V {
				open++
			}
		})
		require.ElementsMatch(t, walk, joined)
	}
}

func TestResolveRechecksGainsAgainstTheMatchingAsItStands(t *testing.T) {
	var found Augmentations
	found.add(0, []graph.Edge{edge(1, 2, 4)}, 4)
	found.add(1, []graph.Edge{edge(0, 1, 5)}, 5)
	found.add(2, []graph.Edge{edge(3, 4, 1)}, 1)
	require.Equal(t, []graph.Edge{edge(0, 1, 5), edge(3, 4, 1)}, slices.Collect(Resolve(graph.NewMatching(5), found).Edges()))
}

func TestCoresetThinsADenseKeyAndKeepsItsPaths(t *testing.T) {
	const side = 60
	var copies []Copy
	for i := range int32(side * side) {
		copies = append(copies, Copy{Edge: edge(i/side, side+i%side, 1)})
	}
	kept := Coreset(copies, 8)
	require.Less(t, len(kept), 8*side)
	found, err := Match(t.Context(), graph.NewMatching(2*side), kept, BlackBox{})
	require.NoError(t, err)
	require.GreaterOrEqual(t, found.Len(), side*2/3)
}
