package layered

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/memory"
)

// NewGuidedPlan is NewPlan for the Crossing edges of a second matching, the guide. With m they form
// simple paths and even cycles, so the best walks need no search and share no vertex. Every edge of m
// must cross.
func NewGuidedPlan(ctx context.Context, guide []graph.Edge, m graph.Matching, sides []Side) (*Plan, error) {
	links := linkUp(guide, m, sides)
	defer memory.Drop(links)

	// The links that no path holds lie on cycles.
	var batches []walks
	for _, follow := range []func(f *follower, lo, hi int){(*follower).followPaths, (*follower).followCycles} {
		found := make([]walks, (len(links)+linksPerTask-1)/linksPerTask)
		err := parallel.Try(ctx, len(found), parallel.Workers(), func(_, task int) error {
			f := follower{links: links}
			follow(&f, task*linksPerTask, min(len(links), (task+1)*linksPerTask))
			found[task] = f.walks
			return nil
		})
		if err != nil {
			return nil, err
		}
		batches = append(batches, found...)
	}

	walkCount, edgeCount := 0, 0
	for _, batch := range batches {
		walkCount += len(batch.found)
		edgeCount += len(batch.edges)
	}
	n := newNamer(walkCount, edgeCount)
	for _, batch := range batches {
		n.fileAll(batch)
		memory.Drop(batch.edges)
	}
	return n.Plan, ctx.Err()
}

const linksPerTask = 1 << 13

// link is an edge of the guide, from R to L.
type link struct {
	walkEdge
	next     int32 // the link that leaves V's mate, or noLink
	isFirst  bool  // no link arrives at U's mate
	isOnPath bool
}

const noLink = -1

func linkUp(guide []graph.Edge, m graph.Matching, sides []Side) []link {
	// Both a vertex's place and its entry are shifted by one, so that Free has a place and 0 is noLink.
	linkAt := memory.Make[int32](len(sides) + 1)
	defer memory.Drop(linkAt)
	parallel.Ranges(len(guide), linksPerTask, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			linkAt[guide[i].U+1] = int32(i + 1)
			linkAt[guide[i].V+1] = int32(i + 1)
		}
	})

	links := memory.Make[link](len(guide))
	parallel.Ranges(len(guide), linksPerTask, func(lo, hi int) {
		var before [linksPerTask]int32
		for i := lo; i < hi; i++ {
			if i%prefetch.Step == 0 {
				prefetch.Ends(m.Weight, prefetch.Ahead(guide, i))
				prefetch.Ends(m.Mate, prefetch.Ahead(guide, i))
			}
			e := guide[i]
			swap := (e.U ^ e.V) & (int32(sides[e.U]) - int32(R)) // no branch could foresee the side
			e.U ^= swap
			e.V ^= swap
			links[i] = link{
				walkEdge: walkEdge{e, m.Weight[e.U], m.Weight[e.V]},
				next:     m.Mate[e.V],
			}
			before[i-lo] = m.Mate[e.U]
		}

		// In a loop of their own, the cache misses at the mates overlap.
		for i := lo; i < hi; i++ {
			links[i].next = linkAt[links[i].next+1] - 1
			links[i].isFirst = linkAt[before[i-lo]+1] == 0
		}
	})
	return links
}

// follower finds the gainful walks along chains of links.
type follower struct {
	links []link
	walks

	chain []walkEdge
	lead  []float64 // by place in the chain: how much better it is to take that edge than to leave it
}

// followPaths takes the paths that start in a range of links.
func (f *follower) followPaths(lo, hi int) {
	var firsts []int32
	for i := lo; i < hi; i++ {
		if f.links[i].isFirst {
			firsts = append(firsts, int32(i))
		}
	}

	f.found = make([]tracedWalk, 0, len(firsts))
	for group := range slices.Chunk(firsts, prefetch.Group) {
		f.fetch(group)
		for _, first := range group {
			f.chain = f.chain[:0]
			for at := first; at != noLink; at = f.links[at].next {
				f.links[at].isOnPath = true
				f.chain = append(f.chain, f.links[at].walkEdge)
			}
			f.addBestRuns()
		}
	}
}

// fetch takes a step along each of some paths in turn, so that their cache misses overlap.
func (f *follower) fetch(firsts []int32) {
	var places [prefetch.Group]int32
	for walking := places[:copy(places[:], firsts)]; len(walking) > 1; {
		count := 0
		for _, at := range walking {
			next := f.links[at].next
			walking[count] = next
			count += int(uint32(^next) >> 31) // unless it is noLink
		}
		walking = walking[:count]
	}
}

// addBestRuns adds the runs of the chain that together gain most, and returns their gain.
func (f *follower) addBestRuns() (gain float64) {
	for piece := range slices.Chunk(f.chain, MaxLayers) {
		f.weigh(piece)

		end := 0 // of the run that holds the next edge, or 0 if that edge is left
		for i := len(piece) - 1; i >= 0; i-- {
			switch {
			case end == 0 && f.lead[i] > 0:
				end = i + 1
			case end > 0 && f.lead[i] <= -piece[i].after:
				gain += f.add(piece[i+1:end], 1)
				end = 0
			}
		}
		if end > 0 {
			gain += f.add(piece[:end], 1)
		}
	}
	return gain
}

// weigh is the dynamic programme for the heaviest matching on a path. It keeps differences and not
// totals, in which light edges would be lost.
func (f *follower) weigh(path []walkEdge) {
	f.lead = f.lead[:0]
	lead := -path[0].before
	for _, e := range path {
		lead = e.W - e.after + min(max(lead, -e.before), 0)
		f.lead = append(f.lead, lead)
	}
}

// followCycles takes the cycles whose leaders are in a range of links: each whole if that gains most,
// and otherwise as a path.
func (f *follower) followCycles(lo, hi int) {
	for i := lo; i < hi; i++ {
		if f.links[i].isOnPath || !f.followIfLeader(int32(i)) {
			continue
		}
		startAtLightest(f.chain)

		without := f.walks
		gainOfRuns := f.addBestRuns()
		if gain, laps := lapsOf(f.chain); laps > 0 && gain > gainOfRuns {
			f.edges = f.edges[:len(without.edges)]
			f.found = f.found[:len(without.found)]
			f.add(f.chain, laps)
		}
	}
}

// followIfLeader makes a cycle the chain, if the given link has its lowest rank. The ranks are
// scrambled, so that the other links soon meet a lower one.
func (f *follower) followIfLeader(first int32) bool {
	rank := func(link int32) uint64 { return mix.Hash(0, uint64(link)) }
	lowest := rank(first)
	f.chain = append(f.chain[:0], f.links[first].walkEdge)
	for at := f.links[first].next; at != first; at = f.links[at].next {
		if rank(at) < lowest {
			return false
		}
		f.chain = append(f.chain, f.links[at].walkEdge)
	}
	return true
}

// startAtLightest rotates a cycle, since a walk pays for its first matched edge twice.
func startAtLightest(cycle []walkEdge) {
	lightest := 0
	for i, e := range cycle {
		if e.before < cycle[lightest].before {
			lightest = i
		}
	}
	slices.Reverse(cycle[:lightest])
	slices.Reverse(cycle[lightest:])
	slices.Reverse(cycle)
}

// mostLaps is how often a walk may lap a cycle. One that needs more gains too little to be worth its copies.
const mostLaps = 32

// lapsOf returns a cycle's gain, and how often a walk must lap it to gain too; 0 if that is too often.
func lapsOf(cycle []walkEdge) (gain float64, laps int) {
	const margin = 1.0625 // leaves the walk a gain that a key can resolve
	gain = gainPerLap(cycle)
	needed := math.Floor(cycle[0].before/gain*margin) + 1
	if gain <= 0 || needed > mostLaps || int(needed)*len(cycle) > MaxLayers {
		return gain, 0
	}
	return gain, int(needed)
}

func gainPerLap(edges []walkEdge) (gain float64) {
	for _, e := range edges {
		gain += e.W - e.after
	}
	return gain
}

// add adds a walk that takes some edges once for each lap, and returns its gain.
func (f *follower) add(edges []walkEdge, laps int) float64 {
	gain := float64(float64(laps)*gainPerLap(edges)) - edges[0].before
	if unit := unitFor(edges, laps, gain); unit > 0 {
		if f.edges == nil {
			f.edges = memory.Make[walkEdge](min(len(f.links), linksPerTask*5/4))[:0]
		}
		f.found = append(f.found, tracedWalk{len(f.edges), len(f.edges) + len(edges), laps, unit})
		f.edges = append(f.edges, edges...)
	}
	return gain
}
