package minheap

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheFirstItemIsAlwaysTheLeast(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var heap []Item[int64]
	var sorted []int64
	for range 5000 {
		key := r.Int64N(100)
		item := Item[int64]{key, -key}
		switch action := r.IntN(5); {
		case len(heap) == 0 || action < 2:
			heap = Push(heap, item)
			sorted = append(sorted, key)
		case action == 2:
			ReplaceFirst(heap, item)
			sorted[0] = key
		default:
			heap = Pop(heap)
			sorted = sorted[1:]
		}

		slices.Sort(sorted)
		require.Len(t, heap, len(sorted))
		if len(heap) > 0 {
			require.Equal(t, Item[int64]{sorted[0], -sorted[0]}, heap[0])
		}
	}
}
