package region

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/solver/blossom"
	"example.com/augmatch/internal/solver/dual"
)

// whole is a graph in one block, at its start.
type whole struct {
	Scanner
	Adjacency
	start Solution
	loads []uint8
}

func newWhole(n int, edges []graph.Edge) *whole {
	mirrored := make([]graph.Edge, len(edges))
	for i, e := range edges {
		mirrored[i] = graph.Edge{U: e.V, V: e.U, W: e.W}
	}
	g := &whole{Adjacency: NewAdjacency(n, 0, mirrored, edges)}
	var survey Survey
	survey.Reset(NewRanges(n))
	survey.Add(g.Adjacency, nil, 1)
	for index := range survey.ByRange {
		start, loads := survey.Ranges.Start(index, survey.ByRange[index:index+1], survey.Loads.Limit(n))
		g.start.extend(start)
		g.loads = append(g.loads, loads...)
	}
	return g
}

// extend adds the solution of the next range.
func (s *Solution) extend(next Solution) {
	s.Matching.Mate = append(s.Matching.Mate, next.Matching.Mate...)
	s.Matching.Weight = append(s.Matching.Weight, next.Matching.Weight...)
	s.Certificate.Price = append(s.Certificate.Price, next.Certificate.Price...)
	s.Certificate.Home = append(s.Certificate.Home, next.Certificate.Home...)
	s.Certificate.Value = append(s.Certificate.Value, next.Certificate.Value...)
	s.Certificate.Parent = append(s.Certificate.Parent, next.Certificate.Parent...)
	s.Price = append(s.Price, next.Price...)
}

func byVertex[T Coarse | float64](g *whole, prices []T) []T {
	all := make([]T, len(g.start.Price))
	for i, v := range g.Vertices {
		all[v] = prices[i]
	}
	return all
}

func (g *whole) softened() []float64 {
	scale := ScaleFor(dual.Certificate{Price: g.start.Price}.Bound())
	price := scale.Coarsen(g.start.Price)
	var earlier, last []Coarse
	for scan := range Softenings {
		earlier, last = last, g.Soften(g.Adjacency, price, earlier, scale, scan)
		price = byVertex(g, last)
	}
	return byVertex(g, g.Settle(g.Adjacency, price, scale))
}

func (g *whole) divide(exact []float64, regions int) []Problem {
	price := Roughen(exact)
	mate := g.start.Matching.Mate
	var hints Hints
	g.Hint(g.Adjacency, price, mate, FewHints, 1, &hints)
	drawing := NewDrawing(mate, g.loads, regions)
	for _, links := range hints {
		drawing.Join(links)
	}
	m := drawing.Finish()

	pieces := make([]Piece, regions)
	all := NewWhole(m, price, g.loads)
	all.Mate = mate
	g.Split(g.Adjacency, all, 1, pieces)
	problems := make([]Problem, regions)
	for i := range problems {
		problems[i] = Assemble(m.Size(i), pieces[i:i+1])
	}
	return problems
}

func TestSharesAddUpExactly(t *testing.T) {
	r := graphtest.Rand(1)
	draw := func() float64 { return math.Ldexp(float64(r.IntN(4))*r.Float64(), []int{0, 0, 40, -1070}[r.IntN(4)]) }
	for range 100_000 {
		w, a, b := draw(), roughly(draw()), roughly(draw())
		first, second := share(w, a, b, 0, 1), share(w, b, a, 1, 0)
		require.True(t, first >= 0 && second >= 0 && w-first == second && w-second == first, "%g %g %g", w, a.price(), b.price())
	}
}

func TestRegionsAlwaysGiveAMatchingAndAProof(t *testing.T) {
	for seed := range 150 {
		r := graphtest.Rand(seed)
		n := 2 + r.IntN(300)
		edges := graphtest.Random(r, n, r.IntN(n*(1+seed%40)), graphtest.Weights(r))
		g := newWhole(n, edges)
		graphtest.RequireProof(t, edges, dual.Certificate{Price: g.start.Price})
		price := g.softened()
		graphtest.RequireProof(t, edges, dual.Certificate{Price: price})

		ranges, regions := NewRanges(n), 1+r.IntN(6)
		received := make([][]Portion, ranges.Count)
		for index, p := range g.divide(price, regions) {
			m, _, err := blossom.Solve(t.Context(), len(p.Vertex), p.Edges, blossom.Start{})
			require.NoError(t, err)
			_, c, err := blossom.Solve(t.Context(), len(p.Vertex), p.Reduced(), blossom.Start{})
			require.NoError(t, err)
			for to, portion := range ranges.Cut(p.Vertex, p.Lift(Solution{m, c, c.Flatten()}), index*ranges.Count/regions) {
				received[to] = append(received[to], portion)
			}
		}
		var joined Solution
		for index, portions := range received {
			joined.extend(ranges.Join(index, portions))
		}

		graphtest.RequireValid(t, edges, joined.Matching)
		graphtest.RequireProof(t, edges, joined.Certificate)
		graphtest.RequireProof(t, edges, dual.Certificate{Price: joined.Price})
		require.GreaterOrEqual(t, joined.Matching.Total(), g.start.Matching.Total()*(1-1e-12), "seed %d", seed)
	}
}

func TestSoftenComesNearTheBestBound(t *testing.T) {
	r := graphtest.Rand(2)
	const n = 3000
	edges := graphtest.Random(r, n, 5*n, func() float64 { return 1 + 1000*r.Float64() })
	best, _, err := blossom.Solve(t.Context(), n, edges, blossom.Start{})
	require.NoError(t, err)

	g := newWhole(n, edges)
	require.Greater(t, dual.Certificate{Price: g.start.Price}.Bound(), 1.05*best.Total())
	require.Less(t, dual.Certificate{Price: g.softened()}.Bound(), 1.02*best.Total())
}

func TestAHubUnbalancesNoRegion(t *testing.T) {
	const n, regions = 100_000, 8
	var edges []graph.Edge
	for leaf := range int32(n - 2) {
		edges = append(edges, graph.Edge{U: 0, V: 2 + leaf, W: 1}, graph.Edge{U: 1, V: 2 + leaf, W: 1})
	}
	g := newWhole(n, edges)

	var members []int32
	for _, p := range g.divide(g.softened(), regions) {
		load := int64(0)
		for _, v := range p.Vertex {
			load += int64(g.loads[v])
		}
		require.LessOrEqual(t, load, Heaviest(MostLoad(n, int64(len(edges))), regions))
		require.LessOrEqual(t, len(p.Edges), 3*len(edges)/regions/2)
		members = append(members, p.Vertex...)
	}
	slices.Sort(members)
	require.True(t, slices.Equal(slices.Sorted(slices.Values(g.Vertices)), members), "each vertex is in one region")
}

func clique(size int32) []graph.Edge {
	var edges []graph.Edge
	for u := range size {
		for v := range u {
			edges = append(edges, graph.Edge{U: v, V: u, W: 1})
		}
	}
	return edges
}

func TestOnlyADenseGraphLosesInnerEdges(t *testing.T) {
	const size = 101
	edges := clique(size)

	sparse := newWhole(10*size, edges)
	require.Len(t, sparse.divide(sparse.softened(), 1)[0].Edges, len(edges))

	dense := newWhole(size, edges)
	require.LessOrEqual(t, len(dense.divide(dense.softened(), 1)[0].Edges), (edgesPerVertex+1)*size)
}

func TestSlicesKeepEveryVertexWhole(t *testing.T) {
	listed := func(parts ...Adjacency) (edges []graph.Edge) {
		for _, a := range parts {
			for i, v := range a.Vertices {
				for k := a.Start[i]; k < a.Start[i+1]; k++ {
					edges = append(edges, graph.Edge{U: v, V: a.To[k], W: a.Weight[k]})
				}
			}
		}
		return edges
	}
	for seed := range 50 {
		r := graphtest.Rand(seed)
		n := 2 + r.IntN(100)
		a := newWhole(n, graphtest.Random(r, n, seed*r.IntN(20), graphtest.Weights(r))).Adjacency
		size := int64(1 + r.IntN(40))

		cut := a.Slices(size)
		require.Equal(t, listed(a), listed(cut...))
		for _, slice := range cut {
			require.Less(t, slice.Start[max(0, len(slice.Vertices)-1)], size)
		}
	}
}

func TestCoarsePricesKeepThreeDigitsUnderAnyBound(t *testing.T) {
	r := graphtest.Rand(3)
	for _, bound := range []float64{0x1p-900, 1, 12345.678, 1e300, math.MaxFloat64 / 2} {
		scale := ScaleFor(bound)
		for range 1000 {
			price := math.Ldexp(bound*(1+r.Float64())/2, -r.IntN(60))
			require.InEpsilon(t, price, scale.price(scale.nearest(price)), 0x1p-11)
		}
		require.Less(t, scale.price(scale.nearest(-bound)), bound*0x1p-60)
		require.Less(t, scale.price(scale.nearest(0)), bound*0x1p-60)
		require.False(t, math.IsInf(scale.price(scale.nearest(math.Inf(1))), 0))
	}
}

func TestTightestKeepsTheLeastKeysInOrder(t *testing.T) {
	r := graphtest.Rand(4)
	for count := range 40 {
		for _, each := range []int{FewHints, ManyHints} {
			keys := make([]uint64, count)
			for i := range keys {
				keys[i] = r.Uint64N(50)
			}
			want := append(slices.Sorted(slices.Values(keys)), slices.Repeat([]uint64{noKey}, each)...)

			got := make(tightest, each)
			got.choose(keys)
			require.Equal(t, want[:each], []uint64(got))
		}
	}
}

func TestShortenedPricesRiseByAtMostAMillionth(t *testing.T) {
	r := graphtest.Rand(5)
	for range 100_000 {
		price := math.Ldexp(r.Float64(), []int{r.IntN(40) - 20, r.IntN(2090) - 1070}[r.IntN(2)])
		short := []float64{price}
		Shorten(short)
		require.True(t, price <= short[0] && short[0] <= price*(1+1e-6), "%g became %g", price, short[0])
	}
	short := []float64{0, 0.5, 17, 646737.423828125, 0.123456789012}
	Shorten(short)
	require.Equal(t, []float64{0, 0.5, 17, 646737.5, 0.1234568}, short)
}
