package blossom

import (
	"context"
)

// This file runs the clock.

// While free vertices are plentiful, trees stay small. A few at a time then stay within the cache,
// and on tied weights they form no giant blossom, which each augmentation would scan again.
const (
	batchRoots    = 64
	fewestBatches = 16
	mostGrowth    = 3 // of a batch's events, over the average
)

func (s *Solver) run(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err // the start may be unfinished
	}
	if !s.unbounded {
		if err := s.runBatches(ctx); err != nil {
			return err
		}
	}
	for v := range int32(len(s.vertices)) {
		s.plant(v)
	}
	s.reschedule()
	return s.drain(ctx)
}

func (s *Solver) isRoot(v int32) bool {
	isFree := s.groupOf(v) == v && s.vertices[v].match.outside == none
	return isFree && len(s.arcsOf(v)) > 0 && (s.unbounded || s.price(s.vertices[v].match.inside) > 0)
}

// plant starts a tree at a vertex if it needs one, and reports whether it did.
func (s *Solver) plant(v int32) bool {
	if !s.isRoot(v) {
		return false
	}
	s.join(v, outer, v)
	s.roots++
	return true
}

// runBatches leaves the last tenth of the roots, or more if their trees grow long.
func (s *Solver) runBatches(ctx context.Context) error {
	var roots []int32
	for v := range int32(len(s.vertices)) {
		if s.isRoot(v) {
			roots = append(roots, v)
		}
	}
	if len(roots) < fewestBatches*batchRoots {
		return nil
	}

	s.handled = 0
	for done := 0; done < len(roots)*9/10; done += batchRoots {
		before := s.handled
		s.pending = s.pending[:0]
		for _, v := range roots[done : done+batchRoots] {
			if s.plant(v) {
				s.pending = append(s.pending, v)
			}
		}
		s.scanPending()
		if err := s.drain(ctx); err != nil {
			return err
		}

		s.now = 0 // no tree is left, so nothing depends on the time
		s.queue.reset(0)
		s.heaps.emptyAll()
		if done >= fewestBatches*batchRoots && (s.handled-before)*done > mostGrowth*before*batchRoots {
			break
		}
	}
	return nil
}

// drain handles events until the trees are gone.
func (s *Solver) drain(ctx context.Context) error {
	// One event can cost a scan of the whole graph, so the context is checked after each.
	for s.canAugment() && !s.stop.Raised() {
		if s.queue.size+s.heaps.size > 3*(len(s.arcs)+len(s.vertices)) {
			s.reschedule()
			continue
		}
		e, ok := s.queue.pop()
		if !ok {
			break
		}
		if s.unbounded && e.time > timeLimit {
			return errRange
		}
		s.fetchSoon()
		s.now = e.time
		s.handled++
		s.handle(e)
	}
	return ctx.Err()
}

// handle acts on an event if it still holds. Stale events are never removed from the queue.
func (s *Solver) handle(e event) {
	g := s.groupOf(e.vertex)
	label := s.vertices[g].label
	switch e.arc {
	case priceReachesZero:
		if label == outer && s.price(e.vertex) == 0 {
			s.augment(link{e.vertex, none})
		}
	case valueReachesZero:
		if top := s.vertices[g].top; label == inner && !s.isVertex(top) && s.blossomAt(top).z == 2*s.shift(g) {
			s.expand(g)
		}
	case heapIsDue:
		if label == unlabelled {
			s.takeDue(g)
		}
	default:
		if label == inner {
			return
		}
		a := s.arcs[e.arc]
		other := s.groupOf(a.to)
		if other == g || label+s.vertices[other].label >= 0 || s.price(e.vertex)+s.price(a.to) != a.w {
			return
		}
		if label == outer {
			s.useTight(link{e.vertex, a.to})
		} else {
			s.useTight(link{a.to, e.vertex})
		}
	}
}

// useTight takes a tight edge from an outer group to one that is not inner.
func (s *Solver) useTight(l link) {
	from, to := s.groupOf(l.inside), s.groupOf(l.outside)
	switch {
	case s.vertices[to].label == outer && s.vertices[to].tree == s.vertices[from].tree:
		s.shrink(l)
	case s.vertices[to].label == outer || s.vertices[to].match.outside == none:
		s.augment(l)
	default:
		s.grow(l)
	}
}

// canAugment reports whether enough trees are left. Where no price stops at zero, it takes two.
func (s *Solver) canAugment() bool { return s.roots > 1 || s.roots == 1 && !s.unbounded }
