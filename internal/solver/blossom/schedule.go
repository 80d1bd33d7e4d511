package blossom

// This file works out when each constraint turns tight.

// reschedule builds the queue and the heaps afresh, which also drops every stale entry.
func (s *Solver) reschedule() {
	s.queue.reset(s.now)
	s.heaps.emptyAll()
	for v := range int32(len(s.vertices)) {
		switch g := s.groupOf(v); {
		case s.stop.Raised():
			return
		case s.vertices[g].label == outer:
			s.scanOuter(v)
		case s.vertices[g].label == inner && g == v:
			s.scheduleExpansion(g)
		}
	}
}

// scanOuter schedules the edges of a vertex that has turned outer.
func (s *Solver) scanOuter(u int32) {
	home, zeroAt := s.groupOf(u), s.price(u)+s.now
	if !s.unbounded {
		s.queue.push(event{u, priceReachesZero, zeroAt})
	}
	for i, end := s.vertices[u].firstArc, s.vertices[u].endArc; i < end; i++ {
		a := s.arcs[i]
		v := &s.vertices[a.to]
		if v.group == home {
			continue
		}
		group := &s.vertices[v.group]
		key := zeroAt + v.y - a.w
		switch {
		case group.label == outer:
			s.queue.push(event{u, i, (key + group.offset) / 2})
		case group.heap != none:
			if s.heaps.push(group.heap, candidate{key, a.w, link{u, a.to}}) && group.label == unlabelled {
				s.queue.push(event{v.group, heapIsDue, key + group.offset})
			}
		case group.label == unlabelled:
			s.queue.push(event{u, i, key + group.offset})
		}
	}
}

// scanToward collects the edges that reach group g, which is not outer, from outer vertices.
func (s *Solver) scanToward(g int32) {
	group := &s.vertices[g]
	if group.heap == none && s.needsHeap(g) {
		group.heap = s.heaps.take()
	}
	if group.heap == none && group.label == inner {
		return
	}
	s.members = s.appendMembers(s.members[:0], g)
	for at, v := range s.members {
		if s.stop.Raised() {
			return
		}
		if len(s.members) > 1 {
			s.fetchAhead(s.members, at)
		}
		y := s.vertices[v].y
		for i, end := s.vertices[v].firstArc, s.vertices[v].endArc; i < end; i++ {
			a := s.arcs[i]
			u := &s.vertices[a.to]
			from := &s.vertices[u.group]
			if from.label != outer {
				continue
			}
			if key := u.y + from.offset + y - a.w; group.heap == none {
				s.queue.push(event{v, i, key + group.offset})
			} else {
				s.heaps.push(group.heap, candidate{key, a.w, link{a.to, v}})
			}
		}
	}
}

// leaveTree schedules the edges toward a group that has just lost its label or been formed.
func (s *Solver) leaveTree(g int32, heapIsWhole bool) {
	if !heapIsWhole {
		s.scanToward(g)
	}
	if s.vertices[g].label != unlabelled {
		return
	}
	if best, ok := s.bestCandidate(g); ok {
		s.queue.push(event{g, heapIsDue, best.key + s.vertices[g].offset})
	}
}

// bestCandidate returns the least-slack edge in g's heap, dropping stale ones.
func (s *Solver) bestCandidate(g int32) (candidate, bool) {
	heap := s.vertices[g].heap
	for heap != none && len(s.heaps.heaps[heap]) > 0 {
		c := s.heaps.heaps[heap][0]
		u, v := &s.vertices[c.inside], &s.vertices[c.outside]
		if from := &s.vertices[u.group]; v.group == g && from.label == outer && c.key == u.y+from.offset+v.y-c.w {
			return c, true
		}
		s.heaps.pop(heap)
	}
	return candidate{}, false
}

func (s *Solver) takeDue(g int32) {
	best, ok := s.bestCandidate(g)
	if !ok {
		return
	}
	if due := best.key + s.vertices[g].offset; due > s.now {
		s.queue.push(event{g, heapIsDue, due})
		return
	}
	s.useTight(best.link)
	if s.vertices[g].label == unlabelled {
		s.leaveTree(g, true) // it was free and is now matched: its other edges are still due
	}
}

func (s *Solver) scheduleExpansion(g int32) {
	if top := s.vertices[g].top; !s.isVertex(top) {
		s.queue.push(event{g, valueReachesZero, s.blossomAt(top).z/2 - s.vertices[g].offset})
	}
}

func (s *Solver) dropHeap(g int32) {
	if group := &s.vertices[g]; group.heap != none {
		s.heaps.release(group.heap)
		group.heap = none
	}
}
