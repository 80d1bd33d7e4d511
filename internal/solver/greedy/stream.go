package greedy

import (
	"cmp"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
)

// Stream returns the greedy matching of a graph that need not fit in memory, and the number of
// passes that it took. Each pass keeps only the heaviest edges whose ends are still free: at
// least budget of them, and at most twice that.
//
// pass must call visit with every edge, from one goroutine at a time.
func Stream(n, budget int, seed uint64, pass func(visit func([]graph.Edge)) error) (graph.Matching, int, error) {
	m := graph.NewMatching(n)
	heavierFirst := func(a, b graph.Edge) int {
		if a.W != b.W {
			return cmp.Compare(b.W, a.W)
		}
		return cmp.Compare(mix.Pair(seed, a.U, a.V), mix.Pair(seed, b.U, b.V))
	}
	var kept []graph.Edge
	for passes := 1; ; passes++ {
		var bar graph.Edge // the lightest edge kept, once others have been dropped
		kept = kept[:0]
		err := pass(func(edges []graph.Edge) {
			for _, e := range edges {
				if m.Mate[e.U] != graph.Free || m.Mate[e.V] != graph.Free || heavierFirst(e, bar) > 0 {
					continue
				}
				if kept = append(kept, e); len(kept) == 2*budget {
					slices.SortFunc(kept, heavierFirst)
					kept, bar = kept[:budget], kept[budget-1]
				}
			}
		})
		if err != nil {
			return m, passes, err
		}
		Extend(m, kept)
		if bar.W == 0 {
			return m, passes, nil
		}
	}
}
