package layered

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory"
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

	waiting []departure
	offers  [][]arrival // by task
}

// departure is a walk that stands at an R-vertex.
type departure struct {
	gain                 float64
	from, mate, previous int32
}

// Departures are extended a batch at a time, which is cut into tasks for the cores.
const (
	departuresPerBatch = 1 << 14
	departuresPerTask  = 512
)

func labelWalks(ctx context.Context, g graph.Adjacency, m graph.Matching, sides []Side, layers int) ([]label, []arrival, error) {
	b := labeller{
		g:        g,
		labels:   memory.Make[label](len(sides)),
		arrivals: memory.Make[arrival](len(sides) + len(sides)/2)[:0],
		offers:   make([][]arrival, departuresPerBatch/departuresPerTask),
	}
	usable := func(v int) bool { return m.Mate[v] == graph.Free || sides[m.Mate[v]] != sides[v] }
	parallel.Ranges(len(sides), 1<<14, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			b.labels[v] = label{-m.Weight[v], m.Weight[v], m.Mate[v], noArrival}
			if sides[v] == R || !usable(v) {
				b.labels[v].gain = math.Inf(1)
			}
		}
	})
	for v, side := range sides {
		if side == R && usable(v) {
			b.depart(departure{-m.Weight[v], int32(v), m.Mate[v], noArrival})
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
				b.depart(departure{a.gain, a.onward, a.V, int32(i)})
			}
		}
		b.relax()
	}
	return b.labels, b.arrivals, nil
}

func (b *labeller) depart(d departure) {
	b.waiting = append(b.waiting, d)
	if len(b.waiting) == departuresPerBatch {
		b.relax()
	}
}

// relax extends the waiting walks by one unmatched edge. The cores first find the steps that beat
// the labels as they stand, and those are then taken in order. Labels only rise, so the result is
// that of one core.
func (b *labeller) relax() {
	parallel.Ranges(len(b.waiting), departuresPerTask, func(lo, hi int) {
		offers := &b.offers[lo/departuresPerTask]
		*offers = b.improvements((*offers)[:0], b.waiting[lo:hi])
	})
	for lo := 0; lo < len(b.waiting); lo += departuresPerTask {
		b.take(b.offers[lo/departuresPerTask])
	}
	b.waiting = b.waiting[:0]
}

func improves(reached, label, w float64) bool { return reached-label > float64(negligible*w) }

func (b *labeller) improvements(found []arrival, departures []departure) []arrival {
	var arcs [departuresPerTask][]graph.Arc
	total := 0
	for i, d := range departures {
		arcs[i] = b.g.Arcs(d.from)
		total += len(arcs[i])
	}
	for _, list := range arcs[:len(departures)] {
		prefetch.Range(list)
	}

	// Each step is written, and kept by moving on, which needs no branch.
	found = slices.Grow(found, total)[:total]
	count := 0
	for i, d := range departures {
		if next := i + 8; next < len(departures) {
			prefetch.Targets(b.labels, arcs[next])
		}
		for _, arc := range arcs[i] {
			at := &b.labels[arc.To]
			reached := d.gain + (arc.W - at.cost)
			found[count] = arrival{graph.Edge{U: d.from, V: arc.To, W: arc.W}, reached, d.previous, at.mate}
			count += int(sieve.Bit(improves(reached, at.gain, arc.W)) & sieve.Bit(arc.To != d.mate))
		}
	}
	return found[:count]
}

func (b *labeller) take(offers []arrival) {
	for group := range slices.Chunk(offers, prefetch.Group) {
		touched := int32(0)
		for i := range group {
			touched += b.labels[group[i].V].arrival
		}
		prefetch.Keep(touched)
		for _, next := range group {
			b.arrive(next)
		}
	}
}

func (b *labeller) arrive(next arrival) {
	at := &b.labels[next.V]
	if !improves(next.gain, at.gain, next.W) {
		return
	}
	if int(at.arrival) >= b.layerStart {
		next.onward = b.arrivals[at.arrival].onward
		b.arrivals[at.arrival] = next
	} else {
		if at.gain > 0 {
			next.onward = graph.Free
		}
		at.arrival = int32(len(b.arrivals))
		b.arrivals = append(b.arrivals, next)
	}
	at.gain = next.gain
}
