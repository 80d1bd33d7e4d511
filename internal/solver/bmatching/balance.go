package bmatching

import (
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/sieve"
)

// This file solves the smooth problem for one ramp. Each vertex in turn takes a Newton step toward
// the price that just fills it, as in Sinkhorn's method with quadratic regularisation (Lorenz, Manns
// and Meyer, 2021).

// load is how full a vertex is, in units of which a seat has a ramp's width.
type load struct{ filled, onRamp int64 }

func (l *load) add(height, ramp int64) {
	l.filled += min(max(height, 0), ramp)
	l.onRamp += int64(sieve.Bit(uint64(height) < uint64(ramp)))
}

// sweep is one step of every vertex.
type sweep struct {
	stride   int64 // in shares of wholeStride
	safeFall int64 // a price can fall this far even if many edges lie just below the ramp

	onRamp             int64
	distance, farthest int64 // the sum and the largest of the steps

	// The vertices at their floors hold the others in place. If they are few, that takes
	// many sweeps, so the level of all the others takes a step of its own.
	level load
}

const wholeStride = 64

// balance sweeps until the prices stand still, or for a while, and counts the sweeps. It returns
// how many edges are on the ramp.
func (s *smoother) balance(sweeps *int) (onRamp int64, isBalanced bool) {
	const atOnce, beforeLevel, longestStride = 24, 4, 122
	edges := int64(s.bidders.edges)
	for range atOnce {
		// The longer it takes, the farther each step overshoots, which carries a change across the graph sooner.
		w := sweep{
			stride:   min(longestStride, 2*wholeStride-2*wholeStride/int64(*sweeps+2)),
			safeFall: 1 + s.ramp*int64(len(s.bidders.seats))/int64(len(s.arcs)+1),
		}
		s.sweep(&w)
		*sweeps++
		if *sweeps > beforeLevel {
			s.stepLevel(w.level)
		} else {
			s.lastLevel = 0
		}

		// The fewer edges are on the ramp, the larger the error that a small step can hide.
		onRamp = w.onRamp
		allowed := s.ramp * max(onRamp, edges/16) / edges / 16
		if w.distance/s.members() <= allowed && w.farthest < s.ramp/3 {
			return onRamp, true
		}
	}
	return onRamp, false
}

func (s *smoother) sweep(w *sweep) {
	own := s.loads[0]
	s.eachBidder(func(_ int, u int32, arcs []openArc) {
		own[u] = gather(arcs, s.moved, int64(s.moved[u])-s.ramp/2, s.ramp)
	})
	for _, u := range s.bidders.members {
		s.step(w, u, own[u], s.bidders.floor>>s.shift+s.level, 1)
		w.onRamp += own[u].onRamp
	}

	s.eachBidder(func(worker int, u int32, arcs []openArc) {
		scatter(arcs, s.moved, s.loads[worker], int64(s.moved[u])-s.ramp/2, s.ramp)
	})
	for _, v := range s.objects.members {
		var total load
		for _, loads := range s.loads {
			total = load{total.filled + loads[v].filled, total.onRamp + loads[v].onRamp}
			loads[v] = load{}
		}
		s.step(w, v, total, -s.level, -1)
	}
	s.work += len(s.arcs) + len(s.moved)
}

// eachBidder shares the bidders among the workers. Loads are whole, so their sums don't depend on how.
func (s *smoother) eachBidder(do func(worker int, u int32, arcs []openArc)) {
	const arcsPerPart = 1 << 16
	parts := 1 + len(s.arcs)/arcsPerPart
	parallel.Each(parts, len(s.loads), func(worker, part int) {
		lo, hi := parallel.Share(len(s.ends), part, parts)
		for i := lo; i < hi; i++ {
			first := uint32(0)
			if i > 0 {
				first = s.ends[i-1]
			}
			do(worker, s.bidders.members[i], s.arcs[first:s.ends[i]])
		}
	})
}

// gather returns a bidder's load. An arc enters the ramp where its excess over its object's move is foot.
func gather(arcs []openArc, moved []int32, foot, ramp int64) (l load) {
	for _, a := range arcs {
		l.add(int64(a.excess-moved[a.to])-foot, ramp)
	}
	return l
}

// scatter adds a bidder's load to its objects'.
func scatter(arcs []openArc, moved []int32, loads []load, foot, ramp int64) {
	for _, a := range arcs {
		loads[a.to].add(int64(a.excess-moved[a.to])-foot, ramp)
	}
}

// step moves one price. The side is 1 for a bidder, and -1 for an object.
func (s *smoother) step(w *sweep, v int32, l load, floor, side int64) {
	last := int64(s.last[v])
	change := (l.filled - s.room[v]*s.ramp) / (l.onRamp + 1) * w.stride / wholeStride
	change = min(max(change, -s.ramp/2, 2*min(0, last)-w.safeFall), s.ramp/2)
	if change*last < 0 && 16*change*change > 9*last*last {
		change = -last * 3 / 4 // so that it cannot swing for ever
	}

	if toFloor := floor - s.price[v]>>s.shift - int64(s.moved[v]); change < toFloor {
		change = toFloor
		w.level.filled += side * l.filled
		w.level.onRamp += l.onRamp
	} else {
		w.level.filled += side * s.room[v] * s.ramp
	}

	s.moved[v] += int32(change)
	s.last[v] = int32(change)
	w.distance += max(change, -change)
	w.farthest = max(w.farthest, change, -change)
}

// stepLevel starts slowly, since few edges tell it how far to go.
func (s *smoother) stepLevel(l load) {
	change, last := l.filled/(l.onRamp+1)/2, max(s.lastLevel, -s.lastLevel)
	most := min(s.ramp/2, s.ramp/64+last*3/2)
	if last > 0 && (change < 0) != (s.lastLevel < 0) {
		most = last / 2
	}
	s.lastLevel = min(max(change, -most), most)
	s.level += s.lastLevel
}
