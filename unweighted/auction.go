package unweighted

import (
	"iter"
	"math"
	"slices"

	"example.com/augmatch/graph"
)

// Auction is the streaming black box: a (1−Delta)-approximate bipartite matching in O(n)
// memory and O(1/Delta²) passes, after Assadi, Liu and Tarjan (2021).
//
// Left vertices bid for right ones, whose prices rise in whole steps up to a limit. In each
// round the single bidders take a maximal matching to the cheapest of their neighbours.
type Auction struct {
	Delta float64 // 0 means 0.02
}

// Match implements Matcher.
func (a Auction) Match(g Bipartite, mate []int32) { a.Stream(g.Rights, slices.Values(g.Edges), mate) }

// Stream is Match for edges that are read again for each pass. It returns the number of passes.
func (a Auction) Stream(rights int, edges iter.Seq[Edge], mate []int32) (passes int) {
	if a.Delta <= 0 {
		a.Delta = 0.02
	}
	// The limit on prices and the limit on rounds each cost half of Delta.
	limit := int32(min(1<<15, math.Ceil(2/a.Delta)))
	price, holder := make([]int32, rights), slices.Repeat([]int32{graph.Free}, rights)
	for left, right := range mate {
		if right != graph.Free {
			holder[right] = int32(left)
		}
	}
	cheapest := make([]int32, len(mate))
	for range 2 * int(limit) * int(limit) {
		bidders := false
		cheapest = filled(cheapest, len(mate), limit)
		for e := range edges {
			if mate[e.Left] == graph.Free && price[e.Right] < cheapest[e.Left] {
				cheapest[e.Left], bidders = price[e.Right], true
			}
		}
		if passes++; !bidders {
			break
		}
		for e := range edges {
			if cheapest[e.Left] == limit || price[e.Right] != cheapest[e.Left] {
				continue
			}
			if rival := holder[e.Right]; rival != graph.Free {
				mate[rival] = graph.Free
			}
			mate[e.Left], holder[e.Right], cheapest[e.Left] = e.Right, e.Left, limit
			price[e.Right]++
		}
		passes++
	}
	return passes
}
