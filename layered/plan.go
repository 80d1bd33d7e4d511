package layered

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/mix"
)

// Plan lists the keys whose layered graphs are known to hold a gain. The paper tries every
// good τ-pair, of which there are too many at any useful ε.
type Plan struct {
	keys   []plannedKey
	steps  []int32      // each key's A, then its B
	routes []route      // the walks that named the keys
	edges  []graph.Edge // the routes' unmatched edges
	reach  []float64    // by L-vertex: the gain of the best walk found to end there
}

type plannedKey struct {
	unit           float64
	steps, walks   int64
	layers, routes int32 // len(B), and the first of a linked list
}

type route struct{ edges, next int64 }

const noRoute = -1

// NewPlan finds gainful alternating walks of up to the given number of unmatched edges in g,
// and names a key after each. It takes them by falling gain, and cuts a walk short where
// better ones leave no room.
func NewPlan(ctx context.Context, g graph.Adjacency, m graph.Matching, sides []Side, layers int) (*Plan, error) {
	labels, arrivals, err := labelWalks(ctx, g, m, sides, min(layers, MaxLayers))
	if err != nil {
		return nil, err
	}
	p := &Plan{reach: make([]float64, len(labels))}
	var ends []uint64
	for v, l := range labels {
		p.reach[v] = l.gain
		if l.arrival != noArrival && l.gain > 0 {
			ends = append(ends, ^math.Float64bits(l.gain)&^math.MaxUint32|uint64(l.arrival))
		}
	}
	sortByHighHalf(ends)

	// One core traces the walks while another names them.
	batches := make(chan walks, 4)
	go func() {
		defer close(batches)
		traceWalks(ctx, ends, arrivals, m, batches)
	}()
	p.routes = make([]route, 0, len(ends))
	p.edges = make([]graph.Edge, 0, 2*len(ends))
	named := make(map[uint64]int32, len(ends)/4)
	for batch := range batches {
		for _, walk := range batch.found {
			p.name(batch.edges[walk.from:walk.to], walk.gain, named)
		}
	}
	return p, ctx.Err()
}

// name files a walk under the key with the coarsest power-of-two grid on which at least
// half its gain remains. It drops a walk whose gain is too small a part of the weights.
func (p *Plan) name(walk []walkEdge, gain float64, named map[uint64]int32) {
	heaviest := walk[0].before
	for _, s := range walk {
		heaviest = max(heaviest, s.W, s.after)
	}
	// A step above the gain would leave a rounded gain above the true one, which cannot be.
	_, exponent := math.Frexp(gain)
	for unit := math.Ldexp(1, exponent-1); heaviest/unit < 1<<30; unit /= 2 {
		kept := -stepsUp(walk[0].before, unit)
		for _, s := range walk {
			kept += stepsDown(s.W, unit) - stepsUp(s.after, unit)
		}
		if kept >= 1 && kept*unit >= gain/2 {
			p.file(walk, unit, named)
			return
		}
	}
}

func (p *Plan) file(walk []walkEdge, unit float64, named map[uint64]int32) {
	first := len(p.steps)
	p.steps = append(p.steps, int32(stepsUp(walk[0].before, unit)))
	for _, s := range walk {
		p.steps = append(p.steps, int32(stepsUp(s.after, unit)))
	}
	for _, s := range walk {
		p.steps = append(p.steps, int32(stepsDown(s.W, unit)))
	}
	hash := math.Float64bits(unit)
	for _, count := range p.steps[first:] {
		hash = mix.Hash(hash, uint64(count))
	}
	index, known := named[hash]
	if known && p.keys[index].unit == unit && slices.Equal(p.stepsOf(int(index)), p.steps[first:]) {
		p.steps = p.steps[:first]
	} else {
		index = int32(len(p.keys))
		named[hash] = index
		p.keys = append(p.keys, plannedKey{unit, int64(first), 0, int32(len(walk)), noRoute})
	}
	p.routes = append(p.routes, route{int64(len(p.edges)), int64(p.keys[index].routes)})
	p.keys[index].routes = int32(len(p.routes) - 1)
	p.keys[index].walks++
	for _, s := range walk {
		p.edges = append(p.edges, s.Edge)
	}
}

func (p *Plan) stepsOf(index int) []int32 {
	k := p.keys[index]
	return p.steps[k.steps:][:2*k.layers+1]
}

// Len returns the number of keys.
func (p *Plan) Len() int { return len(p.keys) }

// Key returns the key with the given index. Keys come by the falling gain of their best walk.
func (p *Plan) Key(index int) Key {
	steps, k := p.stepsOf(index), p.keys[index]
	return Key{k.unit, steps[:k.layers+1], steps[k.layers+1:]}
}
