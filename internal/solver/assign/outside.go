package assign

import (
	"cmp"
	"math"
	"slices"

	"example.com/augmatch/graph"
)

// This file spares the second scan of a computed source most of its rows. The first took each left
// vertex's best edges, so no edge outside the first core outweighs the last of those.

// Outside returns, for each left vertex, a weight that none of its edges outside a core exceeds. The
// core must be sorted, and be what a scan without prices offered.
func (p Problem) Outside(core []graph.Edge) []float64 {
	quota := p.quotas(blindScan).Best
	outside := make([]float64, p.Lefts)
	var own []graph.Edge
	for u := range outside {
		for own = own[:0]; len(core) > 0 && int(core[0].U) == u; core = core[1:] {
			own = append(own, core[0])
		}

		switch {
		case quota[u] == 0:
			outside[u] = math.Inf(1)
		case len(own) < int(quota[u]):
			outside[u] = -math.MaxFloat64
		default:
			last := slices.MinFunc(heaviestOf(own, int(quota[u])), func(a, b graph.Edge) int { return cmp.Compare(a.W, b.W) }).W
			outside[u] = last + math.Abs(last)*0x1p-28 + 0x1p-1000 // a scan tells no closer ones apart
		}
	}
	return outside
}

// leaveOutCovered takes the left vertices out of a search if its prices cover all their edges outside the core.
func (p Problem) leaveOutCovered(price, outside []float64) {
	if len(outside) == 0 {
		return
	}
	lowest := slices.Min(price[p.Lefts:])
	for u, most := range outside {
		if most < price[u]+lowest-(math.Abs(price[u])+math.Abs(lowest))*roundingRoom {
			price[u] = math.Inf(1)
		}
	}
}

// NoteCore raises a scan's shortfalls to those of the core's edges, some of which it may have left out.
func (p Problem) NoteCore(s Solution, core []graph.Edge, shortfall []float64) {
	d := p.NewDual(s, 0)
	for _, e := range core {
		if d.ceiling.of(e) < 0 {
			continue
		}
		if rank, excess := d.rank(e); rank != 0 {
			shortfall[e.U] = max(shortfall[e.U], excess)
			shortfall[e.V] = max(shortfall[e.V], excess)
		}
	}
}
