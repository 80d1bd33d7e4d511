package ingest

import (
	"context"
	"errors"
	"fmt"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

const blockKind = "block"

// BlockPrefix starts the names of the edge blocks.
const BlockPrefix = "block-"

func blockName(index int) string { return fmt.Sprintf("%s%04d", BlockPrefix, index) }

// A block records its own number, so that one cannot pass for another.
func writeBlock(ctx context.Context, store workdir.Store, index int, edges []graph.Edge) error {
	var body packed.Writer
	packed.Put(&body, []int64{int64(index)})
	packed.Put(&body, edges)
	return store.Write(ctx, blockName(index), blockKind, &body)
}

// edgesInBlock returns how many edges a block's file of a given size holds. Rounding up allows for
// the shorter header of format version 1.
func edgesInBlock(bytes int64) int {
	const edgeSize = 16
	edgeBytes := bytes - packed.HeaderSize - packed.ListSize(8) - packed.ListSize(0)
	return int(max(0, edgeBytes+edgeSize-1) / edgeSize)
}

// UnpackEdges reads a list of edges and checks that they are sound among n vertices.
func UnpackEdges(body *packed.Reader, n int) ([]graph.Edge, error) {
	edges := packed.Get[graph.Edge](body)
	for _, e := range edges {
		if uint32(e.U) >= uint32(e.V) || int(uint32(e.V)) >= n || e.W-e.W != 0 {
			return nil, errors.New("an edge does not belong to the graph")
		}
	}
	return edges, nil
}

// ReadBlocks calls visit with each block from lo up to hi, from up to the given number of
// goroutines; from one, the blocks come in order. The edges are valid only during the call, which
// must not change them.
func (g Graph) ReadBlocks(ctx context.Context, store workdir.Store, lo, hi, goroutines int, visit func([]graph.Edge)) error {
	return g.eachBlock(ctx, store, lo, hi, goroutines, func(_ int, edges []graph.Edge) error {
		visit(edges)
		return nil
	})
}

func (g Graph) eachBlock(ctx context.Context, store workdir.Store, lo, hi, goroutines int, visit func(block int, edges []graph.Edge) error) error {
	buffers := make([][]byte, goroutines)
	return parallel.Try(ctx, hi-lo, goroutines, func(worker, i int) (err error) {
		buffers[worker], err = store.Read(ctx, blockName(lo+i), blockKind, buffers[worker], func(body *packed.Reader) error {
			if number := packed.Get[int64](body); len(number) != 1 || number[0] != int64(lo+i) {
				return errors.New("it holds another block")
			}
			if store.NeverLeft(blockName(lo + i)) {
				return visit(lo+i, packed.Get[graph.Edge](body))
			}
			edges, err := UnpackEdges(body, g.Vertices)
			if err != nil {
				return err
			}
			return visit(lo+i, edges)
		})
		return err
	})
}
