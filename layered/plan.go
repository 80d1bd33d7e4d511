package layered

import (
	"context"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/radix"
	"example.com/augmatch/internal/memory"
)

// Plan lists the keys whose layered graphs are known to hold a gain. The paper tries every
// good τ-pair, of which there are too many at any useful ε.
type Plan struct {
	keys   []plannedKey
	steps  []int32      // each key's A, then its B
	routes []route      // the walks that named the keys
	edges  []graph.Edge // the routes' unmatched edges
	reach  []float64    // by L-vertex: the gain of the best walk found to end there; empty in a guided plan
}

type plannedKey struct {
	unit           float64
	steps, walks   int64
	layers, routes int32 // len(B), and the first of a linked list
}

type route struct {
	edges        int64
	length, next int32 // the edges of one lap; the key's next route
}

const noRoute = -1

// NewPlan finds gainful alternating walks of up to the given number of unmatched edges in g,
// and names a key after each. It takes them by falling gain, and cuts a walk short where
// better ones leave no room.
func NewPlan(ctx context.Context, g graph.Adjacency, m graph.Matching, sides []Side, layers int) (*Plan, error) {
	labels, arrivals, err := labelWalks(ctx, g, m, sides, min(layers, MaxLayers))
	if err != nil {
		return nil, err
	}
	defer memory.Drop(arrivals)
	reach := make([]float64, len(labels))
	var ends []uint64
	for v, l := range labels {
		reach[v] = l.gain
		if l.arrival != noArrival && l.gain > 0 {
			ends = append(ends, ^math.Float64bits(l.gain)&^math.MaxUint32|uint64(l.arrival))
		}
	}
	memory.Drop(labels)
	radix.SortByHighHalf(ends)

	// One core traces the walks while another names them.
	batches := make(chan walks, 4)
	go func() {
		defer close(batches)
		traceWalks(ctx, ends, arrivals, m, batches)
	}()
	n := newNamer(len(ends), 2*len(ends))
	n.reach = reach
	for batch := range batches {
		n.fileAll(batch)
	}
	return n.Plan, ctx.Err()
}

func (p *Plan) stepsOf(index int) []int32 {
	k := p.keys[index]
	return p.steps[k.steps:][:2*k.layers+1]
}

// Len returns the number of keys.
func (p *Plan) Len() int { return len(p.keys) }

// Key returns the key with the given index. From NewPlan, keys come by the falling gain of their best walk.
func (p *Plan) Key(index int) Key {
	steps, k := p.stepsOf(index), p.keys[index]
	return Key{k.unit, steps[:k.layers+1], steps[k.layers+1:]}
}
