package layered

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/memory"
)

// This file names keys after walks.

// walkEdge is an unmatched edge of a walk, with the weights of the matched edges at its ends.
type walkEdge struct {
	graph.Edge
	before, after float64
}

// walks is a batch of walks, in forward order.
type walks struct {
	edges []walkEdge
	found []tracedWalk
}

type tracedWalk struct {
	from, to int
	laps     int // how often it takes those edges
	unit     float64
}

// unitFor returns the coarsest power-of-two grid on which at least half a walk's gain remains,
// or 0 if that gain is too small a part of the weights.
func unitFor(walk []walkEdge, laps int, gain float64) float64 {
	if !(gain > 0) {
		return 0
	}
	heaviest := walk[0].before
	for _, s := range walk {
		heaviest = max(heaviest, s.W, s.after)
	}

	// A step above the gain would leave a rounded gain above the true one, which cannot be.
	_, exponent := math.Frexp(gain)
	for unit := math.Ldexp(1, exponent-1); heaviest/unit < 1<<30; unit /= 2 {
		perLap := 0.0
		for _, s := range walk {
			perLap += stepsDown(s.W, unit) - stepsUp(s.after, unit)
		}
		kept := float64(laps)*perLap - stepsUp(walk[0].before, unit)
		if kept >= 1 && kept*unit >= gain/2 {
			return unit
		}
	}
	return 0
}

// namer builds a plan.
type namer struct {
	*Plan
	byHash map[uint64]int32 // the latest key with that hash
}

// newNamer takes estimates of the walks and their edges.
func newNamer(walks, edges int) namer {
	p := &Plan{
		keys:   memory.Make[plannedKey](walks / 2)[:0],
		steps:  memory.Make[int32](2 * edges)[:0],
		routes: memory.Make[route](walks)[:0],
		edges:  memory.Make[graph.Edge](edges)[:0],
	}
	return namer{p, make(map[uint64]int32, walks/4)}
}

func (n namer) fileAll(batch walks) {
	for _, walk := range batch.found {
		n.file(batch.edges[walk.from:walk.to], walk.laps, walk.unit)
	}
}

// file puts a walk under its key, which it adds if it is new.
func (n namer) file(walk []walkEdge, laps int, unit float64) {
	p := n.Plan
	first := len(p.steps)
	p.steps = append(p.steps, int32(stepsUp(walk[0].before, unit)))
	for _, s := range walk {
		p.steps = append(p.steps, int32(stepsUp(s.after, unit)))
	}
	p.steps = repeatLast(p.steps, len(walk), laps)
	for _, s := range walk {
		p.steps = append(p.steps, int32(stepsDown(s.W, unit)))
	}
	p.steps = repeatLast(p.steps, len(walk), laps)

	hash := math.Float64bits(unit)
	for _, count := range p.steps[first:] {
		hash = mix.Hash(hash, uint64(count))
	}
	index, known := n.byHash[hash]
	if known && p.keys[index].unit == unit && slices.Equal(p.stepsOf(int(index)), p.steps[first:]) {
		p.steps = p.steps[:first]
	} else {
		index = int32(len(p.keys))
		n.byHash[hash] = index
		p.keys = append(p.keys, plannedKey{unit, int64(first), 0, int32(laps * len(walk)), noRoute})
	}

	p.routes = append(p.routes, route{int64(len(p.edges)), int32(len(walk)), p.keys[index].routes})
	p.keys[index].routes = int32(len(p.routes) - 1)
	p.keys[index].walks++
	for _, s := range walk {
		p.edges = append(p.edges, s.Edge)
	}
}

// repeatLast makes the last count steps occur the given number of times.
func repeatLast(steps []int32, count, times int) []int32 {
	for range times - 1 {
		steps = append(steps, steps[len(steps)-count:]...)
	}
	return steps
}
