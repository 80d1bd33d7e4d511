package dual

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
)

func TestCoverAndBoundEqualTheirDefinitions(t *testing.T) {
	const n = 30
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 1))
		c := Certificate{Price: make([]float64, n)}
		for set := range int32(40) {
			c.AddSet(float64(r.IntN(5)), max(NoSet, set-1-r.Int32N(3)))
		}
		holds, bound := make([][n]bool, len(c.Value)), 0.0
		for v := range n {
			c.Price[v], c.Home[v] = float64(r.IntN(5)), r.Int32N(41)-1
			for set := c.Home[v]; set != NoSet; set = c.Parent[set] {
				holds[set][v] = true
			}
			bound += c.Price[v]
		}
		cover, flat := NewCover(c), c.Flatten()
		for pair := range int32(n * n) {
			u, v := pair/n, pair%n
			want := c.Price[u] + c.Price[v]
			for set, z := range c.Value {
				if holds[set][u] && holds[set][v] {
					want += z
				}
			}
			require.Equal(t, -want, cover.Excess(graph.Edge{U: u, V: v}))
			require.GreaterOrEqual(t, flat[u]+flat[v], want)
		}
		for set, z := range c.Value {
			size := 0
			for _, held := range holds[set] {
				if held {
					size++
				}
			}
			bound += z * float64(size/2)
		}
		require.Equal(t, bound, c.Bound())
	}
}
