package layered

import (
	"context"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/prefetch"
)

// negligible is the share of a weight below which a gain counts as rounding.
// It is relative because real weights span hundreds of orders of magnitude.
const negligible = 1e-12

// arrival is the last step of an alternating walk: an unmatched edge from R to L.
type arrival struct {
	graph.Edge
	gain     float64 // of the whole walk, after paying for the matched edge at V
	previous int32   // the arrival at U's mate, or noArrival if the walk starts at U
	onward   int32   // V's mate if the walk is worth extending, or else graph.Free
}

const noArrival = -1

// label is what a relaxation reads of a vertex.
type label struct {
	gain, cost    float64 // the best walk that ends here; the matched edge's weight
	mate, arrival int32
}

// arrivalsPerVertex ends the search early when gainful cycles keep every label rising.
const arrivalsPerVertex = 4

// labeller is Bellman–Ford by layers. It finds for each L-vertex a gainful alternating walk
// that ends there.
//
// A walk that improves a label which gained already is not extended. Gains would otherwise
// pile up along every long path and round every cycle, and each layer would redo all of them.
type labeller struct {
	g          graph.Adjacency
	labels     []label
	arrivals   []arrival
	layerStart int // the first arrival of the layer in hand
	waiting    []departure
}

// departure is a walk that stands at an R-vertex.
type departure struct {
	arcs                 []graph.Arc
	gain                 float64
	from, mate, previous int32
}

func labelWalks(ctx context.Context, g graph.Adjacency, m graph.Matching, sides []Side, layers int) ([]label, []arrival, error) {
	b := labeller{g: g, labels: make([]label, len(sides)), arrivals: make([]arrival, 0, len(sides)+len(sides)/2)}
	usable := func(v int) bool { return m.Mate[v] == graph.Free || sides[m.Mate[v]] != sides[v] }
	for v, side := range sides {
		if b.labels[v] = (label{-m.Weight[v], m.Weight[v], m.Mate[v], noArrival}); side == R || !usable(v) {
			b.labels[v].gain = math.Inf(1)
		}
	}
	for v, side := range sides {
		if side == R && usable(v) {
			b.depart(int32(v), m.Mate[v], -m.Weight[v], noArrival)
		}
	}
	b.relax()
	budget := min(math.MaxInt32-len(sides), arrivalsPerVertex*len(sides)+1<<16)
	for layer := 1; layer < layers && b.layerStart < len(b.arrivals) && len(b.arrivals) < budget; layer++ {
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		lo, hi := b.layerStart, len(b.arrivals)
		b.layerStart = hi
		for i := lo; i < hi; i++ {
			if a := &b.arrivals[i]; a.onward != graph.Free {
				b.depart(a.onward, a.V, a.gain, int32(i))
			}
		}
		b.relax()
	}
	return b.labels, b.arrivals, nil
}

func (b *labeller) depart(from, mate int32, gain float64, previous int32) {
	if b.waiting = append(b.waiting, departure{nil, gain, from, mate, previous}); len(b.waiting) == prefetch.Group {
		b.relax()
	}
}

// relax extends the waiting walks by one unmatched edge.
func (b *labeller) relax() {
	touched := int32(0)
	for i := range b.waiting {
		b.waiting[i].arcs = b.g.Arcs(b.waiting[i].from)
	}
	for i := range b.waiting {
		if arcs := b.waiting[i].arcs; len(arcs) > 0 {
			touched += b.labels[arcs[0].To].mate + b.labels[arcs[len(arcs)/2].To].mate + b.labels[arcs[len(arcs)-1].To].mate
		}
	}
	prefetch.Keep(touched)
	for i := range b.waiting {
		d := &b.waiting[i]
		for _, arc := range d.arcs {
			at := &b.labels[arc.To]
			reached := d.gain + (arc.W - at.cost)
			if reached-at.gain <= float64(negligible*arc.W) || arc.To == d.mate {
				continue
			}
			next := arrival{graph.Edge{U: d.from, V: arc.To, W: arc.W}, reached, d.previous, at.mate}
			if int(at.arrival) >= b.layerStart {
				next.onward = b.arrivals[at.arrival].onward
				b.arrivals[at.arrival] = next
			} else {
				if at.gain > 0 {
					next.onward = graph.Free
				}
				at.arrival, b.arrivals = int32(len(b.arrivals)), append(b.arrivals, next)
			}
			at.gain = reached
		}
	}
	b.waiting = b.waiting[:0]
}
