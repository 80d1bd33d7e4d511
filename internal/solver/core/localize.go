package core

import (
	"slices"

	"example.com/augmatch/graph"
)

// pieceSize is how many edges Localize moves together.
const pieceSize = 256

// Localize reorders edges so that their ends U rise, roughly. Each edge block runs through all
// the vertices in strides, so without this a pass would miss the cache at both ends of an edge.
func Localize(edges []graph.Edge) {
	piece := func(i uint32) []graph.Edge { return edges[int(i)*pieceSize:][:pieceSize] }
	order := make([]uint64, len(edges)/pieceSize) // a piece's first vertex, then its index
	for i := range order {
		order[i] = uint64(edges[i*pieceSize].U)<<32 | uint64(i)
	}
	slices.Sort(order)

	// Follow each cycle of the permutation, and mark a place as done by making it its own source.
	var held [pieceSize]graph.Edge
	for first := range uint32(len(order)) {
		if uint32(order[first]) == first {
			continue
		}
		copy(held[:], piece(first))
		to := first
		for from := uint32(order[to]); from != first; from = uint32(order[to]) {
			copy(piece(to), piece(from))
			order[to] = uint64(to)
			to = from
		}
		copy(piece(to), held[:])
		order[to] = uint64(to)
	}
}
