package layered

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/unweighted"
)

// layeredGraph is the paper's L′: a layered graph without the matched edges of its first
// and last layers. R-vertices are its left side and L-vertices its right.
type layeredGraph struct {
	unweighted.Bipartite         // the copies, in order, then the matched edges
	own                  []int32 // by left vertex: its partner under m
	ownOfRight           []int32
	matching             graph.Matching

	// By the parity of a layer: the ids of its R-vertices, or in the last layer of its L-vertices.
	ids   [2]vertexMap
	stamp uint32
}

func (g *layeredGraph) build(copies []Copy) {
	g.Edges = memory.Fit(g.Edges, 2*len(copies))[:0]
	g.own = memory.Fit(g.own, len(copies))[:0]
	g.ownOfRight = memory.Fit(g.ownOfRight, len(copies))[:0]
	vertices := min(2*widestLayer(copies), len(g.matching.Mate))
	g.ids[0].fit(vertices)
	g.ids[1].fit(vertices)

	for _, c := range copies {
		e := unweighted.Edge{Left: g.left(int(c.Layer), c.U)}
		if c.Layer < c.Last {
			mate := g.left(int(c.Layer)+1, g.matching.Mate[c.V])
			e.Right = g.own[mate]
		} else {
			e.Right = g.lastRight(int(c.Layer)+1, c.V)
		}
		g.Edges = append(g.Edges, e)
	}
	g.stamp += uint32(copies[0].Last) + 2

	g.Lefts, g.Rights = len(g.own), len(g.ownOfRight)
	for left, right := range g.own {
		if right != graph.Free {
			g.Edges = append(g.Edges, unweighted.Edge{Left: int32(left), Right: right})
		}
	}
}

// widestLayer returns the most copies that leave one layer.
func widestLayer(copies []Copy) int {
	widest, start := 0, 0
	for i := range copies {
		if copies[i].Layer != copies[start].Layer {
			start = i
		}
		widest = max(widest, i+1-start)
	}
	return widest
}

// left returns the id of an R-vertex in a layer. In an inner layer it is added with its mate.
func (g *layeredGraph) left(layer int, v int32) int32 {
	id, isNew := g.ids[layer&1].at(g.stamp+uint32(layer)+1, v)
	if !isNew {
		return *id
	}
	*id = int32(len(g.own))
	if layer == 0 {
		g.own = append(g.own, graph.Free)
	} else {
		g.own = append(g.own, int32(len(g.ownOfRight)))
		g.ownOfRight = append(g.ownOfRight, *id)
	}
	return *id
}

// lastRight returns the id of an L-vertex in the last layer.
func (g *layeredGraph) lastRight(layer int, v int32) int32 {
	id, isNew := g.ids[layer&1].at(g.stamp+uint32(layer)+1, v)
	if isNew {
		*id = int32(len(g.ownOfRight))
		g.ownOfRight = append(g.ownOfRight, graph.Free)
	}
	return *id
}
