package bmatching

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/interrupt"
	"example.com/augmatch/internal/memory"
)

// This file numbers the vertices anew, so that neighbours lie close in memory. Where bids run along
// chains, as they do between points on a line, they then stay within the cache.

// fewestToOrder is how many vertices no longer fit in the cache.
const fewestToOrder = 1 << 13

func (g Graph) isWorthOrdering() bool { return len(g.Capacity) >= fewestToOrder }

// order returns a new id for each vertex: the left ones first, and each side as a breadth-first search
// meets it. The search leaves a right vertex by the pairs that it holds.
//
// It returns nil if the search fans out so fast that no order would keep neighbours close.
func (n *network) order() []int32 {
	id := slices.Repeat([]int32{unreached}, len(n.level))
	lefts, nextRight := n.queue[:0], int32(len(n.lefts))
	meet := func(u int32) {
		if id[u] == unreached {
			id[u] = int32(len(lefts))
			lefts = append(lefts, u)
		}
	}

	done := 0
	for _, root := range n.lefts {
		for meet(root); done < len(lefts); done++ {
			if len(lefts)-done > max(fewestToOrder, len(n.lefts)/4) {
				return nil
			}
			for _, l := range n.linksOf(lefts[done]) {
				if id[l.to] != unreached {
					continue
				}
				id[l.to] = nextRight
				nextRight++
				for _, holder := range n.linksOf(l.to) {
					meet(holder.to)
				}
			}
		}
	}

	for v := range id {
		if id[v] == unreached {
			id[v] = nextRight
			nextRight++
		}
	}
	return id
}

// runInOrder is run under the ids that a network of the problem's graph gives. It uses the network up.
func (p problem) runInOrder(stop *interrupt.Flag, n *network) Result {
	var id []int32
	if p.isWorthOrdering() && !stop.Raised() {
		id = n.order()
	}
	links := n.links
	n.links = nil
	memory.Drop(links)
	if id == nil {
		return p.run(stop)
	}
	p.newID = id
	p.Capacity = moved(p.Capacity, id)
	p.bids = moved(p.bids, id)
	p.start.Price = moved(p.start.Price, id)

	result := p.run(stop)
	ordered := slices.Clone(result.Price)
	for v := range ordered {
		result.Price[v] = ordered[id[v]]
	}
	return result
}

// renumbered returns one of the graph's edges under the ids of the problem's other lists.
func (p *problem) renumbered(e graph.Edge) graph.Edge {
	if p.newID != nil {
		e.U, e.V = p.newID[e.U], p.newID[e.V]
	}
	return e
}

// moved puts each entry at its vertex's new id.
func moved[T bool | int32 | float64](byVertex []T, id []int32) []T {
	list := slices.Clone(byVertex)
	for v, entry := range byVertex {
		list[id[v]] = entry
	}
	return list
}
