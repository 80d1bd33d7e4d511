package layered

import (
	"cmp"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/memory"
)

// Augmentations is a list of alternating paths and cycles. Each is a set of disjoint edges
// to add; applying it removes the matched edges that they touch.
type Augmentations struct {
	items []augmentation
	edges []graph.Edge
}

type augmentation struct {
	gain        float64
	first       int64
	key, length int32
}

// Len returns the number of augmentations.
func (a Augmentations) Len() int { return len(a.items) }

func (a *Augmentations) add(key int32, edges []graph.Edge, gain float64) {
	if len(edges) > 0 {
		a.items = append(a.items, augmentation{gain, int64(len(a.edges)), key, int32(len(edges))})
		a.edges = append(a.edges, edges...)
	}
}

func (a Augmentations) edgesOf(item augmentation) []graph.Edge {
	return a.edges[item.first:][:item.length]
}

// Concat joins lists of augmentations.
func Concat(lists ...Augmentations) Augmentations {
	if len(lists) == 1 {
		return Augmentations{slices.Clip(lists[0].items), slices.Clip(lists[0].edges)}
	}
	items, edges := 0, 0
	for _, list := range lists {
		items += len(list.items)
		edges += len(list.edges)
	}
	all := Augmentations{memory.Make[augmentation](items)[:0], memory.Make[graph.Edge](edges)[:0]}
	for _, list := range lists {
		for _, item := range list.items {
			all.add(item.key, list.edgesOf(item), item.gain)
		}
	}
	return all
}

// Resolve applies augmentations to a copy of m by falling gain. It rechecks each against
// the matching as it then stands, so the weight never falls.
func Resolve(m graph.Matching, found Augmentations) graph.Matching {
	m = graph.Matching{Mate: memory.Clone(m.Mate), Weight: memory.Clone(m.Weight)}
	order := slices.Clone(found.items)
	// Two augmentations of one key keep their order however the keys were sharded.
	slices.SortFunc(order, func(a, b augmentation) int {
		if a.gain != b.gain {
			return cmp.Compare(b.gain, a.gain)
		}
		return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.first, b.first))
	})
	var removed []graph.Edge
	for i, item := range order {
		if len(m.Mate) >= prefetch.Far && i+lead < len(order) {
			fetch(m, found.edgesOf(order[i+lead/2]))
			prefetch.Range(found.edgesOf(order[i+lead]))
		}
		edges := found.edgesOf(item)
		added, lost := 0.0, 0.0
		removed = removed[:0]
		for _, e := range edges {
			added += e.W
			for _, v := range [2]int32{e.U, e.V} {
				if m.Mate[v] != graph.Free {
					lost, removed = lost+m.Weight[v], append(removed, graph.Edge{U: v, V: m.Mate[v], W: m.Weight[v]})
					m.Remove(v)
				}
			}
		}
		if added-lost <= float64(negligible*added) {
			edges = removed
		}
		for _, e := range edges {
			m.Add(e)
		}
	}
	return m
}

// lead is how many augmentations ahead Resolve fetches what it will need.
const lead = 16

func fetch(m graph.Matching, edges []graph.Edge) {
	prefetch.Targets(m.Mate, edges)
	prefetch.Targets(m.Weight, edges)
	prefetch.Ends(m.Mate, edges)
	prefetch.Ends(m.Weight, edges)
}
