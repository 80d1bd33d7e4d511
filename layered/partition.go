package layered

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory"
)

// Side is a vertex's half of the bipartition.
type Side = uint8

// The two sides. Unmatched edges are kept only from R in one layer to L in the next.
const (
	L Side = iota
	R
)

func drawSide(seed uint64, v int32) Side {
	if mix.Coin(seed, v) {
		return L
	}
	return R
}

// Partition two-colours the vertices so that every matched edge crosses.
//
// A uniform draw keeps a path of k new edges with probability about 2^-k. So each wanted
// edge, in order, is made to cross as well unless earlier ones forbid it. Each component of
// the crossing edges then takes its own coin; with no wanted edges that is each matched pair.
func Partition(m graph.Matching, wanted []graph.Edge, seed uint64) []Side {
	forest := parityForest(memory.Make[uint32](len(m.Mate)))
	defer memory.Drop(forest)
	parallel.Ranges(len(forest), 1<<16, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			forest[v] = min(uint32(v)<<1, uint32(m.Mate[v])<<1|1) // Free is above all ids
		}
	})
	for i, e := range wanted {
		if i%prefetch.Step == 0 {
			prefetch.Ends(forest, prefetch.Ahead(wanted, i))
			forest.fetchParents(wanted[min(len(wanted), i+prefetch.Step):min(len(wanted), i+2*prefetch.Step)])
		}
		// Either order keeps the trees shallow, since find halves each path it takes.
		u, v := forest.find(e.U), forest.find(e.V)
		if u>>1 != v>>1 {
			forest[max(u, v)>>1] = min(u, v)&^1 | (u^v^1)&1
		}
	}
	sides := make([]Side, len(forest))
	for v, up := range forest {
		if parent := int(up >> 1); parent == v {
			sides[v] = drawSide(seed, int32(v))
		} else {
			sides[v] = sides[parent] ^ Side(up&1)
		}
	}
	return sides
}

// parityForest gives each vertex its parent, which has a lower id, shifted left by one.
// The low bit says whether the two lie on different sides.
type parityForest []uint32

// fetchParents starts to fetch the entries of the parents of some edges' ends, if the forest is large.
func (f parityForest) fetchParents(edges []graph.Edge) {
	if len(f) < prefetch.Far {
		return
	}
	var parents [2 * prefetch.Step]int32
	for i, e := range edges {
		parents[2*i] = int32(f[e.U] >> 1)
		parents[2*i+1] = int32(f[e.V] >> 1)
	}
	prefetch.Targets(f, parents[:2*len(edges)])
}

// find returns the root of v in the same form.
func (f parityForest) find(v int32) uint32 {
	at := uint32(v) << 1
	for {
		up := f[at>>1]
		if up>>1 == at>>1 {
			return at
		}
		skip := f[up>>1] ^ up&1
		f[at>>1], at = skip, skip^at&1
	}
}

// Crossing filters edges in place, keeping the unmatched ones between L and R: the paper's set B.
func Crossing(edges []graph.Edge, m graph.Matching, sides []Side) []graph.Edge {
	kept := edges[:0]
	for run := range slices.Chunk(edges, sieve.Run) {
		chosen := uint64(0)
		for i, e := range run {
			chosen |= uint64(sides[e.U]^sides[e.V]) & sieve.Bit(m.Mate[e.U] != e.V) << (i % sieve.Run)
		}
		kept = sieve.Append(kept, run, chosen)
	}
	return kept
}
