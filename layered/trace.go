package layered

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/kernel/sieve"
)

// This file traces the labelled walks back from their ends.

// walksPerVertex is how many walks may pass through one vertex. Walks beyond the first may lose in
// Resolve, but Match can often lead them round each other.
const walksPerVertex = 2

const walksPerBatch = 1024

func traceWalks(ctx context.Context, ends []uint64, arrivals []arrival, m graph.Matching, batches chan<- walks) {
	traffic := make([]uint8, len(m.Mate))
	for ends := range slices.Chunk(ends, walksPerBatch) {
		if ctx.Err() != nil {
			return
		}
		batch := walks{make([]walkEdge, 0, 2*len(ends)), make([]tracedWalk, 0, len(ends))}
		for i, end := range ends {
			if i%prefetch.Group == 0 {
				touchWalks(ends[i:min(len(ends), i+prefetch.Group)], arrivals, m, traffic)
			}
			batch.addBestSuffix(arrivals, int32(uint32(end)), m, traffic)
		}
		batches <- batch
	}
}

// touchWalks fetches what some walks will need. It takes a step of each in turn, so that their
// cache misses overlap.
func touchWalks(ends []uint64, arrivals []arrival, m graph.Matching, traffic []uint8) {
	var places [prefetch.Group]int32
	for i, end := range ends {
		places[i] = int32(uint32(end))
	}

	touched := int32(0)
	for walking := places[:len(ends)]; len(walking) > 0; {
		prefetch.Targets(arrivals, walking)
		count := uint64(0)
		for _, at := range walking {
			a := &arrivals[at]
			touched += int32(math.Float64bits(m.Weight[a.U])) + int32(math.Float64bits(m.Weight[a.V]))
			walking[count] = a.previous
			count += sieve.Bit(a.previous != noArrival) & sieve.Bit(max(traffic[a.U], traffic[a.V]) < walksPerVertex)
		}
		walking = walking[:count]
	}
	prefetch.Keep(touched)
}

// addBestSuffix follows a walk back from its last arrival for as long as there is room, and
// adds the most gainful part.
func (w *walks) addBestSuffix(arrivals []arrival, at int32, m graph.Matching, traffic []uint8) {
	walk := tracedWalk{from: len(w.edges), to: len(w.edges), laps: 1}
	best := 0.0
	last := arrivals[at].V
	after := m.Weight[last]
	for gain := -after; at != noArrival; at = arrivals[at].previous {
		e := arrivals[at].Edge
		lapped := walk.to > walk.from && e.V == last // more laps of a cycle add nothing
		if lapped || max(traffic[e.U], traffic[e.V]) >= walksPerVertex {
			break
		}
		before := m.Weight[e.U]
		w.edges = append(w.edges, walkEdge{e, before, after})
		after = before
		gain += e.W - before
		if gain > best {
			best = gain
			walk.to = len(w.edges)
		}
	}

	w.edges = w.edges[:walk.to]
	if walk.to == walk.from {
		return
	}
	slices.Reverse(w.edges[walk.from:])
	for _, s := range w.edges[walk.from:] {
		traffic[s.U] = min(walksPerVertex, traffic[s.U]+1)
		traffic[s.V] = min(walksPerVertex, traffic[s.V]+1)
	}
	walk.unit = unitFor(w.edges[walk.from:], walk.laps, best)
	if walk.unit > 0 {
		w.found = append(w.found, walk)
	}
}
