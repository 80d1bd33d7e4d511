package fractional

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/prefetch"
)

// This file mends the guide. Each odd cycle of the assignment leaves a vertex single that has a
// price, and a short alternating path often leads from it to another such vertex, or to a cheap one.

const (
	// The most arcs that a search reads.
	shortSearch = 256
	longSearch  = 2048

	// Mending may read a share of the arcs for nothing, and all of them once more for each hundredth of
	// the bound that it gains.
	leastArcs     = 1 << 12
	freeShare     = 16
	passesPerGain = 100
)

type mender struct {
	*market
	pairs []assignment
	twice []uint32 // the prices, doubled

	metBy    []int32 // by vertex: the latest search that had it on a path
	searches int32
	arcsRead int

	bound, gained float64 // both doubled

	paths []path  // of one search
	open  []int64 // those not yet extended, rising: a hope times longSearch, plus a place in paths
}

// path is an alternating path from a single vertex. It takes a last arc, and frees the mate at its end.
type path struct {
	arc
	freed   int32 // or graph.Free
	shorter int32 // the place of the path that it extends
	gain    int64
}

// mend improves the pairs until they are within a share of the prices, or gain too slowly.
func (m *market) mend(pairs []assignment, twice []uint32, gap float64) {
	var bound, weight int64 // both doubled
	for v, pair := range pairs {
		bound += int64(twice[v])
		weight += int64(pair.w)
	}
	missing := (1-gap)*float64(bound) - float64(weight)
	if missing <= 0 {
		return
	}

	d := mender{market: m, pairs: pairs, twice: twice, metBy: m.queue[0][:len(pairs)], bound: float64(bound)}
	clear(d.metBy)
	d.searchAll(missing, shortSearch)
	if d.gained > missing*2/3 { // otherwise it is the prices that are too high
		d.searchAll(missing, longSearch)
	}
}

// searchAll searches from each single vertex, and on from the one that its path leaves single.
func (d *mender) searchAll(missing float64, mostArcs int) {
	for first := range int32(len(d.pairs)) {
		for v := first; d.needsPartner(v); {
			earned := float64(len(d.arcs)) * (1.0/freeShare + passesPerGain*d.gained/d.bound)
			if d.gained >= missing || float64(d.arcsRead) > leastArcs+earned {
				return
			}
			best := d.search(v, mostArcs)
			if best.gain == 0 {
				break
			}
			d.flip(best)
			d.gained += 2 * float64(best.gain)
			v = best.freed
		}
	}
}

func (d *mender) needsPartner(v int32) bool {
	return v != graph.Free && d.pairs[v].partner == graph.Free && d.twice[v] > 0
}

// search returns the best path that it finds from a single vertex. Like Dijkstra's, it extends the path
// of least slack first. It passes over odd cycles, and ends once a path gains the root's price.
func (d *mender) search(root int32, mostArcs int) (best path) {
	d.searches++
	d.paths = append(d.paths[:0], path{arc: arc{to: root}, freed: root})
	d.open = append(d.open[:0], 0)
	price := int64(d.twice[root])

	for left := mostArcs; len(d.open) > 0 && left > 0 && 2*best.gain < price; {
		at := int32(d.open[len(d.open)-1] % longSearch)
		d.open = d.open[:len(d.open)-1]
		from := d.paths[at]
		arcs := d.arcsOf(from.freed)
		if d.metBy[from.to] == d.searches || at > 0 && len(arcs) > left {
			continue
		}
		d.metBy[from.to] = d.searches
		d.metBy[from.freed] = d.searches
		d.arcsRead += len(arcs)
		left -= len(arcs)
		prefetch.Targets(d.pairs, arcs)
		prefetch.Targets(d.metBy, arcs)
		best = d.extend(at, arcs, price/2, best)
	}
	return best
}

// extend tries each arc at the end of a path, and returns the best path so far. The hope of a longer one
// is twice what it would gain if the vertex that it frees were paid its price.
func (d *mender) extend(at int32, arcs []arc, leastHope int64, best path) path {
	gain := d.paths[at].gain
	for _, a := range arcs {
		pair := d.pairs[a.to]
		next := path{a, pair.partner, at, gain + int64(a.w-pair.w)}
		if next.gain > best.gain && d.metBy[a.to] != d.searches {
			best = next
		}
		if next.freed == graph.Free {
			continue
		}
		hope := 2*next.gain + int64(d.twice[next.freed])
		if hope > leastHope && len(d.paths) < longSearch && d.metBy[a.to] != d.searches {
			d.keep(next, hope)
		}
	}
	return best
}

// keep puts a path among the open ones.
func (d *mender) keep(p path, hope int64) {
	prefetch.Range(d.arcsOf(p.freed))
	entry := hope*longSearch + int64(len(d.paths))
	d.paths = append(d.paths, p)
	d.open = append(d.open, entry)
	at := len(d.open) - 1
	for ; at > 0 && d.open[at-1] > entry; at-- {
		d.open[at] = d.open[at-1]
	}
	d.open[at] = entry
}

// flip makes a path's arcs pairs.
func (d *mender) flip(p path) {
	if p.freed != graph.Free {
		d.pairs[p.freed] = single
	}
	for ; ; p = d.paths[p.shorter] {
		v := d.paths[p.shorter].freed
		d.pairs[v] = assignment{p.to, p.w}
		d.pairs[p.to] = assignment{v, p.w}
		if p.shorter == 0 {
			return
		}
	}
}
