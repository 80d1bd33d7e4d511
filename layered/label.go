package layered

import (
	"context"
	"math"

	"example.com/augmatch/graph"
)

// negligible is the share of a weight below which a gain counts as rounding.
// It is relative because real weights span hundreds of orders of magnitude.
const negligible = 1e-12

// arrival is the last step of an alternating walk: an unmatched edge from R to L.
type arrival struct {
	graph.Edge
	gain     float64 // of the whole walk, after paying for the matched edge at V
	previous int32   // the arrival at U's mate, or noArrival if the walk starts at U
	mate     int32   // V's
}

const noArrival = -1

// label is what a relaxation reads of a vertex, in one cache line.
type label struct {
	gain, cost    float64 // the best walk that ends here; the matched edge's weight
	mate, arrival int32
}

// arrivalsPerVertex ends the search early when gainful cycles keep every label rising.
const arrivalsPerVertex = 4

// labelWalks is Bellman–Ford by layers. It finds for each L-vertex the most gainful
// alternating walk of at most the given number of unmatched edges that ends there.
func labelWalks(ctx context.Context, g graph.Adjacency, m graph.Matching, sides []Side, layers int) ([]label, []arrival, error) {
	labels := make([]label, len(sides))
	for v, side := range sides {
		labels[v] = label{-m.Weight[v], m.Weight[v], m.Mate[v], noArrival}
		if side == R || m.Mate[v] != graph.Free && sides[m.Mate[v]] == side {
			labels[v].gain = math.Inf(1)
		}
	}
	arrivals := make([]arrival, 0, len(sides))
	layerStart := 0
	relax := func(from, mate int32, gain float64, previous int32) {
		for _, arc := range g.Arcs(from) {
			at := &labels[arc.To]
			reached := gain + (arc.W - at.cost)
			if reached-at.gain <= float64(negligible*arc.W) || arc.To == mate {
				continue
			}
			at.gain = reached
			next := arrival{graph.Edge{U: from, V: arc.To, W: arc.W}, reached, previous, at.mate}
			if int(at.arrival) >= layerStart {
				arrivals[at.arrival] = next
			} else {
				at.arrival, arrivals = int32(len(arrivals)), append(arrivals, next)
			}
		}
	}
	for v, side := range sides {
		if mate := m.Mate[v]; side == R && (mate == graph.Free || sides[mate] == L) {
			relax(int32(v), mate, -m.Weight[v], noArrival)
		}
	}
	budget := min(math.MaxInt32-len(sides), arrivalsPerVertex*len(sides)+1<<16)
	for layer := 1; layer < layers && layerStart < len(arrivals) && len(arrivals) < budget; layer++ {
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		lo, hi := layerStart, len(arrivals)
		layerStart = hi
		for i := lo; i < hi; i++ {
			if a := arrivals[i]; a.mate != graph.Free {
				relax(a.mate, a.V, a.gain, int32(i))
			}
		}
	}
	return labels, arrivals, nil
}
