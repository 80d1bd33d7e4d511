package driver

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"example.com/augmatch/internal/families/graphtest"
)

// weightBetween is each measure as its definition has it.
func weightBetween(p Points, a, b []float64) float64 {
	cosine := floats.Dot(a, b) / floats.Norm(a, 2) / floats.Norm(b, 2)
	switch cmp.Or(p.Distance, "similar "+p.Similarity) {
	case "euclidean":
		return floats.Distance(a, b, 2)
	case "squared":
		return math.Pow(floats.Distance(a, b, 2), 2)
	case "manhattan":
		return floats.Distance(a, b, 1)
	case "haversine":
		half := func(degrees float64) float64 { return math.Pow(math.Sin(degrees*math.Pi/360), 2) }
		across := math.Cos(a[0]*math.Pi/180) * math.Cos(b[0]*math.Pi/180)
		return 2 * 6371.0088 * math.Asin(math.Sqrt(half(a[0]-b[0])+across*half(a[1]-b[1])))
	case "cosine":
		return 1 - cosine
	case "similar cosine":
		return cosine
	default:
		return floats.Dot(a, b)
	}
}

// cloud draws points that may lie to one side, and may repeat.
func cloud(r *rand.Rand, count, dims int, repeats bool) [][]float64 {
	shift := 3 * r.Float64()
	vectors := make([][]float64, count)
	for i := range vectors {
		for range dims {
			x := shift + r.NormFloat64()
			if repeats {
				x = 2*math.Floor(x) + 1
			}
			vectors[i] = append(vectors[i], x)
		}
	}
	return vectors
}

// allPairs lists what points stand for. Without a right side they pair among themselves.
func allPairs(p Points, left, right [][]float64) (edges []Edge) {
	for u, a := range left {
		partners := right
		if right == nil {
			partners = left[:u]
		}
		for v, b := range partners {
			edges = append(edges, Edge{Source: fmt.Sprint(u), Target: fmt.Sprint(v), Weight: weightBetween(p, a, b)})
		}
	}
	return edges
}

func claimOf(t *testing.T, r *Result) Claim {
	t.Helper()
	files := stored(t, r)
	return Claim{Matching: writeFile(t, "m", []byte(files[0])), Certificate: writeFile(t, "c", []byte(files[1])), Epsilon: &r.Summary.Epsilon}
}

func randomPoints(r *rand.Rand) (o Options, left, right [][]float64) {
	measures := []Points{
		{Distance: "euclidean"}, {Distance: "squared"}, {Distance: "manhattan"}, {Distance: "haversine"},
		{Distance: "cosine"}, {Similarity: "cosine"}, {Similarity: "dot"},
	}
	o.Points = measures[r.IntN(len(measures))]
	dims, repeats := []int{2, 2, 3, 20}[r.IntN(4)], r.IntN(3) == 0
	switch {
	case o.Points.Distance == "haversine":
		dims = 2
	case o.Points.Distance == "euclidean" && r.IntN(2) == 0:
		dims = 1
	}
	o.Objective = []Objective{"", "", "", "", MostPairs, MaxWeight, MinCost}[r.IntN(7)]

	left = cloud(r, 260+r.IntN(60), dims, repeats)
	if r.IntN(4) > 0 {
		right = cloud(r, 150+r.IntN(200), dims, repeats)
		switch r.IntN(6) {
		case 0:
			left, right = left[:20], cloud(r, 4000, dims, repeats)
		case 1:
			left, right = cloud(r, 4000, dims, repeats), right[:20]
		}
		o.Points.Against, o.Bipartite = new(Vectors(right)), true
		if r.IntN(3) == 0 {
			o.Capacity = &Capacity{Left: 1 + r.IntN(3), Right: 1 + r.IntN(2)}
		}
	}
	if r.IntN(3) == 0 {
		o.Cutoff = new(1.001*weightBetween(o.Points, left[0], left[1]) + 0.001)
	}
	return o, left, right
}

func TestPointsEqualTheirListedPairs(t *testing.T) {
	for seed := range 60 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			o, left, right := randomPoints(graphtest.Rand(seed))
			listed := o.WithDefaults()
			listed.Points = Points{}
			want := mustSolve(t, Edges(allPairs(o.Points, left, right)), listed).Summary

			got := mustSolve(t, Vectors(left), o)
			require.True(t, got.Summary.Certified, got.Summary.Sentence())
			require.InDelta(t, want.Weight, got.Summary.Weight, 1e-9*(1+math.Abs(want.Weight)))
			if listed.Objective != MaxWeight {
				require.Equal(t, want.Pairs, got.Summary.Pairs)
			}
			_, err := Verify(t.Context(), Vectors(left), o, claimOf(t, got))
			require.NoError(t, err)

			o.Shards = 3
			require.Equal(t, stored(t, got), stored(t, mustSolve(t, Vectors(left), o)), "the shards must not matter")
		})
	}
}

// A proof for points that lie elsewhere fails only on pairs that are not in the matching.
func TestVerifyFindsTheOnePairThatAProofOfPointsMisses(t *testing.T) {
	for seed, p := range []Points{{Distance: "euclidean"}, {Distance: "manhattan"}, {Distance: "squared"}, {Similarity: "dot"}} {
		for _, dims := range []int{2, 20} {
			r := graphtest.Rand(seed)
			left, right := cloud(r, 200, dims, false), cloud(r, 300, dims, false)
			p.Against = new(Vectors(right))
			result := mustSolve(t, Vectors(left), Options{Points: p})

			for v := range result.Unmatched() {
				if row, _ := strconv.Atoi(v.Name); v.Right {
					right[row] = slices.Clone(left[r.IntN(len(left))])
					if p.Similarity != "" {
						floats.Scale(100, right[row])
					}
					break
				}
			}
			_, err := Verify(t.Context(), Vectors(left), Options{Points: p}, claimOf(t, result))
			require.ErrorContains(t, err, "/c: ", "%+v in %d dimensions", p, dims)
		}
	}
}

func TestLeastCostWithinEpsilon(t *testing.T) {
	r := graphtest.Rand(1)
	left, right := cloud(r, 400, 2, false), cloud(r, 400, 2, false)
	p := Points{Distance: "euclidean", Against: new(Vectors(right))}
	best := mustSolve(t, Vectors(left), Options{Points: p}).Summary.Weight

	for in, o := range map[*Input]Options{
		new(Vectors(left)):                   {Points: p, Epsilon: 0.05},
		new(Edges(allPairs(p, left, right))): {Objective: MinCost, Bipartite: true, Epsilon: 0.05},
	} {
		result := mustSolve(t, *in, o)
		s := result.Summary
		require.True(t, s.Certified && s.Pairs == 400, s.Sentence())
		require.True(t, 0.95*s.Weight <= s.LowerBound && s.LowerBound <= best && best < s.Weight, "%g ≤ %g < %g", s.LowerBound, best, s.Weight)

		claim := claimOf(t, result)
		_, err := Verify(t.Context(), *in, o, claim)
		require.NoError(t, err)
		claim.Epsilon = nil
		_, err = Verify(t.Context(), *in, o, claim)
		require.ErrorContains(t, err, "does not prove these pairs optimal")
	}
}

func TestMahalanobisUndoesAnyLinearMap(t *testing.T) {
	plain := cloud(graphtest.Rand(1), 60, 2, false)
	var skewed [][]float64
	for _, p := range plain {
		skewed = append(skewed, []float64{1000*p[0] + p[1] + 7, p[0] - 0.01*p[1]})
	}
	o := Options{Points: Points{Distance: "mahalanobis"}}
	require.InEpsilon(t, mustSolve(t, Vectors(plain), o).Summary.Weight, mustSolve(t, Vectors(skewed), o).Summary.Weight, 1e-9)

	// Two points lie √2 standard deviations apart.
	require.InEpsilon(t, math.Sqrt2, mustSolve(t, Vectors([][]float64{{3}, {10}}), o).Summary.Weight, 1e-12)
}

func TestGroupsAndStrata(t *testing.T) {
	people := writeFile(t, "p.csv", []byte("name,treated,site,age\nann,1,n,30\nbo,0,s,30\ncy,0,n,35\ndi,1.0,s,50\ned,0,s,60\nflo,1,w,9\n"))
	result := mustSolve(t, Files(people), Options{Points: Points{
		Distance: "euclidean", Group: "treated=1", On: []string{"age"}, ID: "name", Within: []string{"site"},
	}})
	require.Equal(t, []Edge{{Source: "ann", Target: "cy", Weight: 5}, {Source: "di", Target: "ed", Weight: 10}}, slices.Collect(result.Pairs()))
	require.Len(t, result.Summary.Warnings, 1)
	require.Contains(t, result.Summary.Warnings[0], `"w"`)
}

func TestBadPointsAreNamed(t *testing.T) {
	xy := []string{"x", "y"}
	for cause, c := range map[string]struct {
		text string
		p    Points
	}{
		"p.csv:3: .*y.*missing":              {"x,y\n1,2\n3,\n", Points{Distance: "euclidean", On: xy}},
		"p.csv:2: coordinate 2 is \\+Inf":    {"x,y\n1,inf\n3,4\n", Points{Distance: "euclidean", On: xy}},
		"p.csv:3: the id .*a.* is repeated":  {"id,x,y\na,1,2\na,3,4\n", Points{Distance: "euclidean", On: xy, ID: "id"}},
		"p.csv:2: .y.: the coordinate .abc":  {"x,y\n1,abc\n", Points{Distance: "euclidean", On: xy}},
		"p.csv:2: the latitude":              {"x,y\n-122,37\n", Points{Distance: "haversine", On: xy}},
		"p.csv:3: every coordinate is 0":     {"x,y\n1,2\n0,0\n", Points{Similarity: "cosine", On: xy}},
		"p.csv: .*y.* constant":              {"x,y\n1,2\n3,2\n4,2\n", Points{Distance: "mahalanobis", On: xy}},
		"p.csv: .*y.* follows":               {"x,y\n1,2\n3,6\n4,8\n", Points{Distance: "mahalanobis", On: xy}},
		"p.csv:1: name the coordinates":      {"x,y\n1,2\n", Points{Distance: "euclidean"}},
		"p.csv: no row has the value":        {"g,x,y\na,1,2\n", Points{Distance: "euclidean", On: xy, Group: "g=b"}},
		"p.csv:1: --on names a column twice": {"x,y\n1,2\n", Points{Distance: "euclidean", On: []string{"x..y", "2"}}},
	} {
		_, err := Solve(t.Context(), Files(writeFile(t, "p.csv", []byte(c.text))), Options{Points: c.p})
		require.Error(t, err, cause)
		require.Regexp(t, cause, err.Error())
	}

	_, err := Solve(t.Context(), Vectors([][]float64{{1, 2}}), Options{Points: Points{Distance: "squared", Against: new(Vectors([][]float64{{1, 2, 3}}))}})
	require.ErrorContains(t, err, "has 3 coordinates, and those before it have 2")
}

func TestPointsResume(t *testing.T) {
	r := graphtest.Rand(2)
	left := Vectors(cloud(r, 600, 2, false))
	o := Options{Points: Points{Distance: "squared", Against: new(Vectors(cloud(r, 600, 2, false)))}}
	want := mustSolve(t, left, o)

	o.WorkDir, o.MaxRounds = t.TempDir(), 1
	require.Equal(t, StopMaxRounds, mustSolve(t, left, o).Summary.Stop)
	o.MaxRounds = 0
	got := mustSolve(t, left, o)
	require.True(t, got.Summary.Resumed)
	require.Equal(t, stored(t, want), stored(t, got))

	o.Cutoff = new(0.1)
	require.False(t, mustSolve(t, left, o).Summary.Resumed, "that is another problem")
}

func TestAMatrixInPlaceEqualsItsListedCells(t *testing.T) {
	for seed := range 12 {
		r := graphtest.Rand(seed)
		rows, columns := [2]int{520, 30}[seed%2], [2]int{510, 9000}[seed%2]
		cells := make([]float64, rows*columns)
		var edges []Edge
		for i := range cells {
			tied := float64((1 + r.IntN(4)) * (1 + i%columns%7) * (1 + i/columns%3))
			cells[i] = [3]float64{r.NormFloat64(), tied, tied / 10}[seed/4]
			if r.IntN(9) == 0 {
				cells[i] = [3]float64{math.NaN(), math.Inf(1), math.Inf(-1)}[r.IntN(3)]
				continue
			}
			edges = append(edges, Edge{Source: fmt.Sprint(i / columns), Target: fmt.Sprint(i % columns), Weight: cells[i]})
		}

		o := Options{Bipartite: true, Objective: [2]Objective{MinCost, MaxWeight}[seed/2%2]}
		before := slices.Clone(cells)
		want, got := mustSolve(t, Edges(edges), o).Summary, mustSolve(t, Matrix(rows, columns, cells), o)
		require.True(t, floats.Same(before, cells), "the caller's cells changed")
		require.InDelta(t, want.Weight, got.Summary.Weight, 1e-9)
		require.Equal(t, want.Edges, got.Summary.Edges)
		require.Equal(t, want.Skipped, got.Summary.Skipped)
		require.Zero(t, got.Summary.Counters["edges_written"])
		requireProven(t, edges, o, got)

		o.Shards = 3
		require.Equal(t, stored(t, got), stored(t, mustSolve(t, Matrix(rows, columns, cells), o)))
	}
}

// The files in testdata/v2/points are those of the release that brought points. They must never be made again.
func TestAReleasedCheckpointOfPointsStillOpens(t *testing.T) {
	const folder = "../testdata/v2/points/"
	o := Options{WorkDir: t.TempDir(), Points: Points{Distance: "squared", Group: "side=a", On: []string{"x", "y"}}}
	require.NoError(t, os.CopyFS(o.WorkDir, os.DirFS(folder+"work")))
	in := Files(folder + "points.csv")
	_, err := Verify(t.Context(), in, o, Claim{Matching: folder + "pairs.tsv", Certificate: folder + "certificate.tsv", Epsilon: new(0.05)})
	require.NoError(t, err)

	resumed := mustSolve(t, in, o).Summary
	require.True(t, resumed.Resumed && resumed.Certified)
	o.WorkDir = ""
	require.Equal(t, mustSolve(t, in, o).Summary.Weight, resumed.Weight)
}

func TestAGuessChangesNoOptimum(t *testing.T) {
	for seed, capacity := range []*Capacity{nil, {Left: 2, Right: 1}} {
		r := graphtest.Rand(seed)
		left, right := cloud(r, 501, 2, seed == 1), cloud(r, 610, 2, false)
		o := Options{Points: Points{Distance: "euclidean", Against: new(Vectors(right))}, Capacity: capacity}
		got := mustSolve(t, Vectors(left), o).Summary
		require.True(t, slices.ContainsFunc(got.Stages, func(s Stage) bool { return s.Name == "Guess" }))

		want := mustSolve(t, Edges(allPairs(o.Points, left, right)), Options{Objective: MinCost, Bipartite: true, Capacity: capacity}).Summary
		require.Equal(t, want.Pairs, got.Pairs)
		require.InEpsilon(t, want.Weight, got.Weight, 1e-11)
	}
}
