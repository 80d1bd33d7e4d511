package unweighted

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
)

// HopcroftKarp finds a maximum matching in O(m√n) time (Hopcroft and Karp, 1973).
// A vertex tries its edges in the order given.
//
// The zero value is ready. It keeps its buffers between calls, so one goroutine may use it at a time.
type HopcroftKarp struct {
	start, next, to, holder, level, queue, path []int32
}

const unreached = -1

func filled(s []int32, n int, value int32) []int32 {
	s = memory.Fit(s, n)
	for i := range s {
		s[i] = value
	}
	return s
}

// Match implements Matcher.
func (h *HopcroftKarp) Match(g Bipartite, mate []int32) {
	h.start, h.to = filled(h.start, g.Lefts+2, 0), filled(h.to, len(g.Edges), 0)
	for _, e := range g.Edges {
		h.start[e.Left+1]++
	}
	parallel.Starts(h.start)
	for _, e := range g.Edges {
		h.to[h.start[e.Left+1]] = e.Right
		h.start[e.Left+1]++
	}
	h.holder = filled(h.holder, g.Rights, graph.Free)
	for u, v := range mate {
		if v != graph.Free {
			h.holder[v] = int32(u)
		}
	}
	for {
		roots, last := h.layer(mate)
		if last == unreached {
			return
		}
		h.next = memory.Fit(h.next, len(h.start))
		copy(h.next, h.start)
		for _, root := range h.queue[:roots] {
			h.augmentFrom(root, last, mate)
		}
	}
}

// layer numbers left vertices by distance from the free ones, which lead the queue.
// It returns the level at which the shortest augmenting paths end.
func (h *HopcroftKarp) layer(mate []int32) (roots int, last int32) {
	h.level, h.queue = filled(h.level, len(mate), unreached), memory.Fit(h.queue, len(mate))[:0]
	for u, v := range mate {
		if v == graph.Free {
			h.level[u], h.queue = 0, append(h.queue, int32(u))
		}
	}
	roots = len(h.queue)
	for i := 0; i < len(h.queue); i++ {
		u := h.queue[i]
		for _, v := range h.to[h.start[u]:h.start[u+1]] {
			holder := h.holder[v]
			if holder == graph.Free {
				return roots, h.level[u]
			}
			if h.level[holder] == unreached {
				h.level[holder], h.queue = h.level[u]+1, append(h.queue, holder)
			}
		}
	}
	return roots, unreached
}

// augmentFrom searches depth-first along the levels and flips the first path it finds.
func (h *HopcroftKarp) augmentFrom(root, last int32, mate []int32) {
	for h.path = append(h.path[:0], root); len(h.path) > 0; {
		u := h.path[len(h.path)-1]
		if h.next[u] == h.start[u+1] {
			h.level[u], h.path = unreached, h.path[:len(h.path)-1]
			continue
		}
		holder := h.holder[h.to[h.next[u]]]
		h.next[u]++
		if holder == graph.Free {
			for _, u := range h.path {
				v := h.to[h.next[u]-1]
				mate[u], h.holder[v], h.level[u] = v, u, unreached
			}
			return
		}
		if h.level[u] < last && h.level[holder] == h.level[u]+1 {
			h.path = append(h.path, holder)
		}
	}
}
