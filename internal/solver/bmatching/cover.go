package bmatching

import (
	"slices"

	"example.com/augmatch/internal/kernel/interrupt"
	"example.com/augmatch/internal/memory"
)

// This file finds a matching with the most pairs by Hopcroft and Karp's phases (1973), which with
// capacities are Dinic's. A phase costs O(m). It also takes paths that are not the shortest of
// all, which makes the phases far fewer in practice.

// link is an edge seen from one end.
type link struct{ to, edge int32 }

const unreached int32 = -1

// network lists, for a left vertex, its edges, and for a right one, those that it holds.
type network struct {
	links      []link
	start, end []uint32
	room       []int32
	held       []bool // by edge
	lefts      []int32

	level []int32
	next  []uint32 // the first link that a phase has not ruled out
	queue []int32
	path  []int32
}

// leastCover marks a set of vertices whose capacities, plus the edges that it does not touch,
// add up to the most pairs there can be (König, 1931).
func (n *network) leastCover(stop *interrupt.Flag, g Graph, held []bool) []bool {
	if stop.Raised() {
		return nil
	}
	for i, isHeld := range held {
		if e := g.Edges[i]; isHeld && n.room[e.U] > 0 && n.room[e.V] > 0 {
			n.seat(e.U, link{e.V, int32(i)})
		}
	}
	n.seatGreedily(stop)
	n.displace(stop)
	n.displace(stop)

	for !stop.Raised() && n.layer(stop) {
		copy(n.next, n.start)
		for _, u := range n.lefts {
			for n.room[u] > 0 && n.level[u] == 0 && !stop.Raised() {
				n.augment(u)
			}
		}
	}

	inCover := make([]bool, len(n.level))
	for v, level := range n.level {
		inCover[v] = level != unreached
	}
	for _, u := range n.lefts {
		inCover[u] = !inCover[u]
	}
	return inCover
}

func newNetwork(stop *interrupt.Flag, g Graph) *network {
	count := len(g.Capacity)
	n := &network{
		start: make([]uint32, count), end: make([]uint32, count), next: make([]uint32, count),
		room: make([]int32, count), level: make([]int32, count), held: make([]bool, len(g.Edges)),
	}
	copy(n.room, g.Capacity)

	isLeft, degrees := g.degrees()
	total := uint32(0)
	for v, degree := range degrees {
		n.start[v], n.end[v] = total, total
		if isLeft[v] {
			n.lefts = append(n.lefts, int32(v))
			total += uint32(degree)
		} else {
			total += uint32(min(degree, g.Capacity[v]))
		}
	}

	n.links = memory.Make[link](int(total))
	for i, e := range g.Edges {
		if stop.Raised() {
			break
		}
		n.links[n.end[e.U]] = link{e.V, int32(i)}
		n.end[e.U]++
	}
	return n
}

func (n *network) linksOf(v int32) []link { return n.links[n.start[v]:n.end[v]] }

// seat matches left vertex u along a link to a vertex with room.
func (n *network) seat(u int32, l link) {
	n.held[l.edge] = true
	n.links[n.end[l.to]] = link{u, l.edge}
	n.end[l.to]++
	n.room[u]--
	n.room[l.to]--
}

func (n *network) seatGreedily(stop *interrupt.Flag) {
	for _, u := range n.lefts {
		if stop.Raised() {
			return
		}
		n.takeEmptySeats(u)
	}
}

func (n *network) takeEmptySeats(u int32) {
	for _, l := range n.linksOf(u) {
		if n.room[u] == 0 {
			return
		}
		if n.room[l.to] > 0 && !n.held[l.edge] {
			n.seat(u, l)
		}
	}
}

// displace lets each left vertex with room take another's seat, and that one another's, until one
// finds an empty seat. No seat is taken twice. On a well-mixed graph this leaves the phases nothing
// to do, for a part of the cost of one.
func (n *network) displace(stop *interrupt.Flag) {
	const longest = 256 // a vertex with more links would be scanned too often

	copy(n.next, n.start)
	for _, u := range n.lefts {
		for n.room[u] > 0 && len(n.linksOf(u)) <= longest && !stop.Raised() {
			at := slices.IndexFunc(n.linksOf(u), func(l link) bool { return n.next[l.to] < n.end[l.to] && !n.held[l.edge] })
			if at < 0 {
				break
			}
			l := n.linksOf(u)[at]
			u = n.replace(u, l)
			n.next[l.to]++
			if len(n.linksOf(u)) <= longest {
				n.takeEmptySeats(u)
			}
		}
	}
}

// replace seats u in the next seat of a link's right vertex, and returns who had it.
func (n *network) replace(u int32, l link) int32 {
	taken := &n.links[n.next[l.to]]
	loser := taken.to
	n.held[taken.edge], n.held[l.edge] = false, true
	*taken = link{u, l.edge}
	n.room[u]--
	n.room[loser]++
	return loser
}

// layer gives each vertex its distance from a left vertex with room, and reports whether a right
// one with room was reached.
func (n *network) layer(stop *interrupt.Flag) (reached bool) {
	for v := range n.level {
		n.level[v] = unreached
	}
	queue := n.queue[:0]
	for _, u := range n.lefts {
		if n.room[u] > 0 {
			n.level[u] = 0
			queue = append(queue, u)
		}
	}

	for i := 0; i < len(queue) && !stop.Raised(); i++ {
		level := n.level[queue[i]]
		for _, l := range n.linksOf(queue[i]) {
			if n.level[l.to] != unreached || n.held[l.edge] {
				continue
			}
			n.level[l.to] = level + 1
			reached = reached || n.room[l.to] > 0

			for _, holder := range n.linksOf(l.to) {
				if n.level[holder.to] == unreached {
					n.level[holder.to] = level + 2
					queue = append(queue, holder.to)
				}
			}
		}
	}
	n.queue = queue
	return reached
}

// augment gives root one more pair along rising levels, or else takes it out of the phase.
func (n *network) augment(root int32) {
	n.path = append(n.path[:0], root)
	for len(n.path) > 0 {
		u := n.path[len(n.path)-1]
		v, found := n.advance(u)
		switch {
		case !found:
			n.level[u] = unreached
			n.path = n.path[:len(n.path)-1]
		case n.room[v] > 0:
			n.flip()
			return
		default:
			n.path = append(n.path, n.links[n.next[v]].to)
		}
	}
}

// advance finds u's next right vertex that has room, or a holder on the level after its own.
func (n *network) advance(u int32) (v int32, found bool) {
	level := n.level[u]
	for ; n.next[u] < n.end[u]; n.next[u]++ {
		l := n.links[n.next[u]]
		v = l.to
		if n.level[v] != level+1 || n.held[l.edge] {
			continue
		}
		if n.room[v] > 0 {
			return v, true
		}
		for ; n.next[v] < n.end[v]; n.next[v]++ {
			if n.level[n.links[n.next[v]].to] == level+2 {
				return v, true
			}
		}
	}
	return 0, false
}

// flip moves each vertex of the path into the seat of the next, and the last into an empty one.
func (n *network) flip() {
	last := len(n.path) - 1
	for _, u := range n.path[:last] {
		n.replace(u, n.links[n.next[u]])
	}
	u := n.path[last]
	n.seat(u, n.links[n.next[u]])
}
