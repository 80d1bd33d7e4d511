package layered

import "example.com/augmatch/unweighted"

// Coreset thins one random part of a key's copies to their unweighted.Coreset. Match on the
// union of all parts' coresets, which has the matched edges anyway, is the MPC black box.
// The copies must all belong to one key, and keep their order.
func Coreset(copies []Copy, degree int) []Copy {
	type node struct {
		layer  int16
		vertex int32
	}
	ids := [2]map[node]int32{{}, {}}
	id := func(side int, n node) int32 {
		if _, known := ids[side][n]; !known {
			ids[side][n] = int32(len(ids[side]))
		}
		return ids[side][n]
	}
	var g unweighted.Bipartite
	for _, c := range copies {
		g.Edges = append(g.Edges, unweighted.Edge{Left: id(0, node{c.Layer, c.U}), Right: id(1, node{c.Layer, c.V})})
	}
	g.Lefts, g.Rights = len(ids[0]), len(ids[1])
	var kept []Copy
	for i, keep := range unweighted.Coreset(g, degree) {
		if keep {
			kept = append(kept, copies[i])
		}
	}
	return kept
}
