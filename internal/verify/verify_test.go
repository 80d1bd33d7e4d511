package verify

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/rules"
)

// A triangle with a tail, whose proof needs an odd set.
const (
	edges   = "a b 4\nb c 4\nc a 4\nc d 1\nb a 2\n"
	matched = "source\ttarget\tweight\na\tb\t4\nc\td\t1\n"
	proof   = "kind\tname\tvalue\tparent\nvertex\ta\t0\ts\nvertex\tb\t0\ts\nvertex\tc\t0\ts\nvertex\td\t1\t\nset\ts\t4\t\n"
)

func check(t testing.TB, r Request, graph, matching, proof string) (Outcome, error) {
	t.Helper()
	dir := t.TempDir()
	r.Source = input.Source{Files: []input.File{{Path: input.Stdin, Name: "g"}}, Once: []bool{true}, Stdin: strings.NewReader(graph)}
	r.Matching, r.Duplicates = filepath.Join(dir, "m"), cmp.Or(r.Duplicates, "max")
	require.NoError(t, os.WriteFile(r.Matching, []byte(matching), 0o600))
	if proof != "" {
		r.Certificate = filepath.Join(dir, "c")
		require.NoError(t, os.WriteFile(r.Certificate, []byte(proof), 0o600))
	}
	return Run(t.Context(), r)
}

func TestAValidProof(t *testing.T) {
	outcome, err := check(t, Request{}, edges, matched, proof)
	require.NoError(t, err)
	require.Equal(t, []float64{2, 5, 5}, []float64{float64(outcome.Pairs), outcome.Weight, outcome.Bound})
}

func TestFilesThatWouldNotFitAreRefused(t *testing.T) {
	manyPairs, manySets := []byte(matched), []byte(proof)
	for i := range 50_000 {
		manyPairs = fmt.Appendf(manyPairs, "u%d\tv%[1]d\t1\n", i)
		manySets = fmt.Appendf(manySets, "set\ts%d\t0\t\n", i)
	}
	tight := Request{Held: memory.Tally{Limit: memory.Limit{Bytes: memory.Total(1 << 20)}}}

	_, err := check(t, tight, edges, matched, proof)
	require.NoError(t, err)
	_, err = check(t, tight, edges, string(manyPairs), "")
	require.ErrorIs(t, err, memory.ErrTooLittle)
	_, err = check(t, tight, edges, matched, string(manySets))
	require.ErrorIs(t, err, memory.ErrTooLittle)
}

func TestTamperedPairs(t *testing.T) {
	for _, c := range [][3]string{
		{"a\tb\t4", "a\tb\t5", "m:2: the pair's weight is 5 here and 4 in the graph"},
		{"a\tb\t4", "a\tb\t2", "m:2: the pair's weight is 2 here"},
		{"c\td\t1", "c\tb\t4", `m:3: "b" is matched twice`},
		{"c\td\t1", "d\td\t1", `m:3: "d" is matched twice`},
		{"c\td\t1", "c\te\t1", `m:3: "c" and "e" are not joined`},
		{"c\td\t1", "c\td", "m:3: a pair is"},
		{"c\td\t1", "c\td\tNaN", "m:3: \"NaN\" is not a finite number"},
	} {
		_, err := check(t, Request{}, edges, strings.Replace(matched, c[0], c[1], 1), "")
		require.ErrorContains(t, err, c[2])
	}
}

func TestTamperedCertificates(t *testing.T) {
	for _, c := range [][3]string{
		{"s\t4", "s\t3.999999", "covers only 3.999999"},
		{"vertex\td\t1\t\n", "", `between "c" and "d"`},
		{"c\t0\ts", "c\t0\t", "covers only 0"},
		{"a\t0", "a\t-1", "c:2: the value is negative"},
		{"s\t4", "s\tInf", "c:6:"},
		{"s\t4\t", "s\t4\ts", "c:6: the set's parents go round"},
		{"a\t0\ts", "a\t0\tt", "c:2: the parent"},
		{"vertex\tb", "vertex\ta", `c:3: "a" is listed twice`},
		{"set\ts\t4\t\n", "set\ts\t4\t\nset\ts\t0\t\n", "c:7: the set"},
		{"vertex\ta", "left\ta", "--bipartite"},
		{"kind", "sort", "c:1: a certificate starts"},
	} {
		_, err := check(t, Request{}, edges, matched, strings.Replace(proof, c[0], c[1], 1))
		require.ErrorContains(t, err, c[2])
	}
}

func TestSumsAreCheckedWhole(t *testing.T) {
	many := strings.Repeat("a b 1\n", 3*spillRows)
	_, err := check(t, Request{Duplicates: "sum"}, many, "a b 6144\n", "kind\tname\tvalue\tparent\nvertex\ta\t6143\t\n")
	require.ErrorContains(t, err, "weighs 6144")
	outcome, err := check(t, Request{Duplicates: "sum"}, many, "a b\n", "")
	require.NoError(t, err)
	require.Equal(t, 6144.0, outcome.Weight)
}

func TestObjectivesThatCountPairs(t *testing.T) {
	r := Request{Problem: problem.Problem{Objective: problem.MinCost}, Duplicates: "min", Options: input.Options{AllowInfinity: true}}
	for matching, fault := range map[string]string{"a b -1\nc d 0\n": "", "a b -1\n": "more pairs are possible", "e f\n": "forbids"} {
		_, err := check(t, r, "a b 3\na b -1\nc d 0\ne f 1\ne f inf\n", matching, "")
		if fault == "" {
			require.NoError(t, err)
		} else {
			require.ErrorContains(t, err, fault)
		}
	}
}

const plainHeader = "kind\tname\tvalue\tparent\n"

func priced(prices ...string) string {
	return plainHeader + "vertex\t" + strings.ReplaceAll(strings.Join(prices, "\t\nvertex\t"), " ", "\t") + "\t\n"
}

func TestOnlyFractionsHaveATolerance(t *testing.T) {
	for name, c := range map[string]struct {
		graph, matching, proof string
		accepted               bool
	}{
		"4 short of 5e12":        {"a b 5000000000000\nc d 4\n", "a b\n", priced("a 5e12", "c 4"), false},
		"1 short of 1e30":        {"a b 1e30\nc d 1\n", "a b\n", priced("a 1e30", "c 1"), false},
		"an edge a hair short":   {"a b 5000000000000\na c 5000000000004\n", "a b\n", priced("a 5e12"), false},
		"a sum that rounds up":   {"a b 9007199254740996\na c 9007199254740994\n", "a c\n", priced("a 9007199254740994", "b 1"), false},
		"a total that overflows": {"a b 1e308\nc d 1e308\ne f 1e308\n", "a b\nc d\n", priced("a 1e308", "c 1e308", "e 1e308"), false},
		"a bound that overflows": {"a b 1e308\nc d 1e308\n", "a b\n", priced("a 1e308", "c 1e308"), false},
		"denormals":              {"a b 2.5e-323\n", "a b\n", priced("a 1.5e-323", "b 1.5e-323"), false},
		"a gap below one":        {"a b 5\n", "a b\n", priced("a 5.75"), true},
		"a gap in fractions":     {"a b 5\na c 0.5\n", "a b\n", priced("a 5.75"), false},
		"rounding in fractions":  {"a b 0.3\n", "a b\n", priced("a 0.1", "b 0.2"), true},
	} {
		_, err := check(t, Request{Epsilon: new(0.0)}, c.graph, c.matching, c.proof)
		require.Equal(t, c.accepted, err == nil, "%s: %v", name, err)
	}
}

func TestOnlyTheMergedWeightNeedsCover(t *testing.T) {
	const rows = "a b 2\nb a 5\nc d 9\nc d 1\n"
	outcome, err := check(t, Request{Duplicates: "min"}, rows, "a b 2\n", priced("a 2", "c 1"))
	require.NoError(t, err)
	require.Equal(t, 3.0, outcome.Bound)

	_, err = check(t, Request{Duplicates: "min"}, rows, "a b 2\n", priced("a 2"))
	require.Error(t, err)
	_, err = check(t, Request{Duplicates: "min"}, rows+"c d -3\n", "a b 2\n", priced("a 2"))
	require.NoError(t, err)
}

func TestPartsAreReadAsTheWholeIs(t *testing.T) {
	defer func(size int64) { partSize = size }(partSize)
	partSize = 64

	var rows, pairs strings.Builder
	for i := range 200 {
		fmt.Fprintf(&rows, "a%d,%d,1\n%d,a%d,2\nx%d,y%d,7\n", i, i, i, i, i, i)
		fmt.Fprintf(&pairs, "a%d,%d,2\n", i, i)
	}
	run := func(graph string) (Outcome, error) {
		dir := t.TempDir()
		r := Request{Duplicates: "max", Matching: filepath.Join(dir, "m")}
		r.Source = input.Source{Files: []input.File{{Path: filepath.Join(dir, "g"), Name: "g"}}, Once: []bool{false}}
		require.NoError(t, os.WriteFile(r.Matching, []byte(pairs.String()), 0o600))
		require.NoError(t, os.WriteFile(r.Source.Files[0].Path, []byte(graph), 0o600))
		return Run(t.Context(), r)
	}

	// Inside the quotes stands what a later part would take for a heavier row of a pair.
	quoted := `"` + strings.Repeat("a1,1,9\n", 50) + `",z,1` + "\n"
	for _, graph := range []string{rows.String(), rows.String() + quoted} {
		outcome, err := run(graph)
		require.NoError(t, err)
		require.Equal(t, 400.0, outcome.Weight)
	}
	_, err := run(rows.String() + "p,q\n")
	require.ErrorContains(t, err, "g:601:")
}

func inParts(rows ...string) string {
	return "part\t" + plainHeader + strings.ReplaceAll(strings.Join(rows, "\t\n"), " ", "\t") + "\t\n"
}

func TestLeastCostNeedsBothBounds(t *testing.T) {
	const costs = "a x 1\na y 9\nb x 9\nb y 1\nc z 1e30\n"
	size := []string{"size left a 1", "size left b 1", "size left c 1"}
	weight := []string{"1 pair bonus 1e30", "1 left a 1e30", "1 left b 1e30", "2 pair bonus 1", "2 left c 1"}
	whole := inParts(slices.Concat(weight, size)...)
	for name, c := range map[string]struct {
		matching, proof string
		accepted        bool
	}{
		"the optimum":          {"a x\nb y\nc z\n", whole, true},
		"16 dearer":            {"a y\nb x\nc z\n", whole, false},
		"fewer pairs":          {"a x\nb y\n", whole, false},
		"no bound on the size": {"a x\nb y\nc z\n", inParts("size left a 4"), false},
		"a layer short":        {"a x\nb y\nc z\n", inParts(slices.Concat(weight[:3], size)...), false},
		"a plain certificate":  {"a x\nb y\nc z\n", plainHeader, false},
	} {
		r := Request{Problem: problem.Problem{Objective: problem.MinCost}, Duplicates: "min", Options: input.Options{Bipartite: true}}
		_, err := check(t, r, costs, c.matching, c.proof)
		require.Equal(t, c.accepted, err == nil, "%s: %v", name, err)
	}
}

func TestAMaximalMatchingIsNotYetTheLargest(t *testing.T) {
	r := Request{Problem: problem.Problem{Objective: problem.MostPairs}, Options: input.Options{Bipartite: true}}
	_, err := check(t, r, "a x 9\na y 1\nb x 1\n", "a x\n", inParts("1 left a 8", "1 right x 1", "size left a 1"))
	require.ErrorContains(t, err, "more than 1 pair")
}

func TestCapacities(t *testing.T) {
	const scores = "a x 9\na x 9\nb x 8\nc x 7\nc y 1\n"
	proof := inParts("1 right x 6", "1 left c 1")
	for name, c := range map[string]struct {
		matching, proof string
		accepted        bool
	}{
		"the optimum":       {"a x\nb x\nc y\n", proof, true},
		"a worse one":       {"a x\nc x\n", proof, false},
		"one too many":      {"a x\nb x\nc x\n", proof, false},
		"a set for a price": {"a x\n", "part\t" + plainHeader + "1\tset\ts\t9\t\n", false},
	} {
		r := Request{Problem: problem.Problem{Capacity: &[2]int32{1, 2}}, Epsilon: new(0.0), Options: input.Options{Bipartite: true}}
		_, err := check(t, r, scores, c.matching, c.proof)
		require.Equal(t, c.accepted, err == nil, "%s: %v", name, err)
	}

	_, err := check(t, Request{Problem: problem.Problem{Capacity: &[2]int32{2, 2}}, Options: input.Options{Bipartite: true}}, scores, "a x\na x\n", "")
	require.ErrorContains(t, err, "m:2:")
}

// FuzzCertificate requires that nothing accepted beats the optimum, or bounds it from below.
func FuzzCertificate(f *testing.F) {
	f.Add(matched, proof)
	f.Fuzz(func(t *testing.T, matching, proof string) {
		if outcome, err := check(t, Request{}, edges, matching, proof); err == nil {
			require.LessOrEqual(t, outcome.Weight, 5.0)
			require.True(t, proof == "" || outcome.Bound >= 5*(1-2*Tolerance))
		}
	})
}

func TestARowOfAForbiddenPairDoesNotLoosenTheProof(t *testing.T) {
	for rows, proof := range map[string]string{
		"a b 1e13\nb c 1e13\nb d 10000000000001\nb d -inf\n": priced("b 1e13"),
		"a b 3\nb d 0.25\nb d -inf\n":                        priced("b 3.5"),
	} {
		_, err := check(t, Request{Epsilon: new(0.0)}, rows, "a b\n", proof)
		require.NoError(t, err, rows)
	}
}

func TestACertificateCannotBendTheRules(t *testing.T) {
	const header = "part\tkind\tname\tvalue\tparent\n"
	const rows = "a x 5\na y 3\n"
	twoSides := input.Options{Bipartite: true}

	keeping := Request{Options: twoSides, Problem: problem.Problem{Keeps: true}}
	keeping.Tables.Keep = []rules.Table{rules.PairTable("k", []graph.NamedEdge{{Source: "a", Target: "y"}, {Source: "a", Target: "x"}})}
	_, err := check(t, keeping, rows, "a x\n", header+"1\tkeep\tbonus\t0.25\t\n1\tleft\ta\t5.25\t\n")
	require.NoError(t, err)
	keeping.Tables.Keep[0].Rows = keeping.Tables.Keep[0].Rows[:1]
	_, err = check(t, keeping, rows, "a y\n", header+"1\tkeep\tbonus\t4\t\n1\tleft\ta\t7\t\n")
	require.ErrorContains(t, err, "could outweigh")

	least := Request{Options: twoSides, Problem: problem.Problem{HasMinimums: true, Minimum: [2]int32{1, 0}}}
	_, err = check(t, least, rows, "a y\n", header+"1\tleft\ta\t5\t\n1\tleft\tghost\t-2\t\n")
	require.ErrorContains(t, err, `"ghost" is in 0 pairs`)
	_, err = check(t, least, rows+"b x 0\n", "a x\n", "")
	require.ErrorContains(t, err, `"b" is in 0 pairs, and its minimum is 1`)
}
