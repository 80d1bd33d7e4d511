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

// walksPerVertex is how many walks may pass through one vertex. Walks beyond the first may lose in
// Resolve, but Match can often lead them round each other.
const walksPerVertex = 2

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
	slices.Sort(ends)
	traffic, named := make([]uint8, len(labels)), make(map[uint64]int32, len(ends)/4)
	var walk []graph.Edge
	for _, end := range ends {
		var gain float64
		walk, gain = bestSuffix(walk[:0], arrivals, int32(uint32(end)), m, traffic)
		if !p.name(walk, gain, m, named) {
			continue
		}
		for _, e := range walk {
			traffic[e.U] = min(walksPerVertex, traffic[e.U]+1)
			traffic[e.V] = min(walksPerVertex, traffic[e.V]+1)
		}
	}
	return p, nil
}

// bestSuffix follows a walk back from its last arrival for as long as there is room, and
// returns the most gainful part, in forward order.
func bestSuffix(walk []graph.Edge, arrivals []arrival, at int32, m graph.Matching, traffic []uint8) ([]graph.Edge, float64) {
	gain, best, length := -m.Weight[arrivals[at].V], 0.0, 0
	for ; at != noArrival; at = arrivals[at].previous {
		e := arrivals[at].Edge
		lapped := length > 0 && e.V == walk[0].V // more laps of a cycle add nothing
		if lapped || max(traffic[e.U], traffic[e.V]) >= walksPerVertex {
			break
		}
		walk = append(walk, e)
		gain += e.W - m.Weight[e.U]
		if gain > best {
			best, length = gain, len(walk)
		}
	}
	slices.Reverse(walk[:length])
	return walk[:length], best
}

// name files a walk under the key with the coarsest power-of-two grid on which at least
// half its gain remains. It fails if the gain is too small a part of the weights.
func (p *Plan) name(walk []graph.Edge, gain float64, m graph.Matching, named map[uint64]int32) bool {
	if len(walk) == 0 {
		return false
	}
	heaviest := m.Weight[walk[0].U]
	for _, e := range walk {
		heaviest = max(heaviest, e.W, m.Weight[e.V])
	}
	// A step above the gain would leave a rounded gain above the true one, which cannot be.
	_, exponent := math.Frexp(gain)
	unit := math.Ldexp(1, exponent-1)
	for ; heaviest/unit < 1<<30; unit /= 2 {
		kept := -stepsUp(m.Weight[walk[0].U], unit)
		for _, e := range walk {
			kept += stepsDown(e.W, unit) - stepsUp(m.Weight[e.V], unit)
		}
		if kept >= 1 && kept*unit >= gain/2 {
			p.file(walk, unit, m, named)
			return true
		}
	}
	return false
}

func (p *Plan) file(walk []graph.Edge, unit float64, m graph.Matching, named map[uint64]int32) {
	first := len(p.steps)
	p.steps = append(p.steps, int32(stepsUp(m.Weight[walk[0].U], unit)))
	for _, e := range walk {
		p.steps = append(p.steps, int32(stepsUp(m.Weight[e.V], unit)))
	}
	for _, e := range walk {
		p.steps = append(p.steps, int32(stepsDown(e.W, unit)))
	}
	hash := math.Float64bits(unit)
	for _, step := range p.steps[first:] {
		hash = mix.Hash(hash, uint64(step))
	}
	index, known := named[hash]
	if known && p.keys[index].unit == unit && slices.Equal(p.stepsOf(int(index)), p.steps[first:]) {
		p.steps = p.steps[:first]
	} else {
		index, named[hash] = int32(len(p.keys)), int32(len(p.keys))
		p.keys = append(p.keys, plannedKey{unit, int64(first), 0, int32(len(walk)), noRoute})
	}
	p.routes = append(p.routes, route{int64(len(p.edges)), int64(p.keys[index].routes)})
	p.keys[index].routes = int32(len(p.routes) - 1)
	p.keys[index].walks++
	p.edges = append(p.edges, walk...)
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
