package verify

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
)

func TestTheScreenClearsOnlyCoveredRowsOfNoPair(t *testing.T) {
	const n = 40
	cleared := 0
	for seed := range 300 {
		r := graphtest.Rand(seed)
		weight, scale := graphtest.Weights(r), []float64{1, 1e-320, 1e280}[seed%3]
		ids, price := make([]int32, n), make([]float64, n-3)
		for slot, id := range r.Perm(n) {
			ids[slot] = int32(id)
		}
		for id := range price {
			price[id] = scale * weight() * []float64{1, 1, 1, 0, math.Copysign(0, -1)}[r.IntN(5)]
		}

		s := newScreen(ids, price)
		for a, u := range ids {
			for b, v := range ids {
				cover := at(price, u) + at(price, v)
				for _, w := range []float64{cover, math.Nextafter(cover, math.Inf(1)), math.Inf(-1), math.NaN()} {
					if s.clears(s.entries[a], s.entries[b], w) {
						require.Failf(t, "cleared", "seed %d: %g under a cover of %g", seed, w, cover)
					}
				}
				if s.clears(s.entries[a], s.entries[b], 0.9*cover) {
					require.NotEqual(t, u/2, v/2)
					cleared++
				}
			}
		}
	}
	require.Greater(t, cleared, 100*n*n)
}

func TestAFractionCountsThoughItIsWellCovered(t *testing.T) {
	const pairs, certificate = "a\tb\nc\td\n", "kind\tname\tvalue\tparent\nvertex\ta\t4.5\t\nvertex\tc\t4\t\n"
	exactly := Request{Epsilon: new(0.0)}
	_, err := check(t, exactly, "a b 4\nc d 4\na c 1\n", pairs, certificate)
	require.NoError(t, err)
	_, err = check(t, exactly, "a b 4\nc d 4\na c 1.5\n", pairs, certificate)
	require.ErrorContains(t, err, "it proves only")
}

func TestAFaultFarIntoTheFilesHasItsLine(t *testing.T) {
	const pairs = 30_000
	for _, padding := range []string{"", " "} {
		var matching strings.Builder
		for i := range pairs {
			fmt.Fprintf(&matching, "%d\t%d\t1\n", 2*i, 2*i+1)
			if i == pairs/2 {
				matching.WriteString(padding + "\n")
			}
		}
		for row, cause := range map[string]string{"a\t7\t1": `"7" is matched twice`, "a\tb\tc": `"c" is not a finite number`} {
			_, err := check(t, Request{}, edges, matching.String()+row+"\nd\n", "")
			require.ErrorContains(t, err, fmt.Sprintf("m:%d: %s", pairs+2, cause))
		}
	}
}
