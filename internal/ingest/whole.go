package ingest

import (
	"context"
	"errors"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/workdir"
)

// pieceSize is about how many edges of a block stay together in ReadWhole.
const pieceSize = 128

// ReadWhole returns all edges, with their ends U roughly rising. Each block runs through all the
// vertices in strides, so one block after another would make a pass miss the cache at both ends of
// an edge. Instead each is cut into equally many pieces, and the blocks take turns.
func (g Graph) ReadWhole(ctx context.Context, store workdir.Store, goroutines int) ([]graph.Edge, error) {
	sizes, err := g.blockSizes(ctx, store)
	if err != nil {
		return nil, err
	}
	pieces := int(g.Edges)/max(1, g.Blocks)/pieceSize + 1
	places, total := placePieces(sizes, pieces)

	all := memory.Make[graph.Edge](total)
	return all, g.eachBlock(ctx, store, 0, g.Blocks, goroutines, func(block int, edges []graph.Edge) error {
		if len(edges) != sizes[block] {
			return errors.New("it changed while it was read")
		}
		for piece, place := range places[block] {
			lo, hi := parallel.Share(len(edges), piece, pieces)
			copy(all[place:], edges[lo:hi])
		}
		return nil
	})
}

// blockSizes returns how many edges each block's file has room for.
func (g Graph) blockSizes(ctx context.Context, store workdir.Store) ([]int, error) {
	sizes := make([]int, g.Blocks)
	return sizes, parallel.Try(ctx, g.Blocks, workers(), func(_, block int) error {
		info, err := blob.Stat(ctx, store.Dir.Path(blockName(block)))
		sizes[block] = edgesInBlock(info.Size)
		return err
	})
}

// placePieces returns where each piece of each block starts, and where the last ends.
func placePieces(sizes []int, pieces int) (places [][]int, end int) {
	places = make([][]int, len(sizes))
	for block := range places {
		places[block] = make([]int, pieces)
	}
	for piece := range pieces {
		for block, size := range sizes {
			lo, hi := parallel.Share(size, piece, pieces)
			places[block][piece] = end
			end += hi - lo
		}
	}
	return places, end
}
