package parallel

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNestedLoopsVisitEachIndexOnceAndKeepWorkersApart(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	var faults atomic.Int64
	Each(2000, 3, func(_, round int) {
		count, limit := round%17, 1+round%5
		visits := make([]int, count)
		busy := make([]atomic.Bool, limit)
		Each(count, limit, func(worker, i int) {
			if busy[worker].Swap(true) {
				faults.Add(1)
			}
			visits[i]++
			runtime.Gosched()
			busy[worker].Store(false)
		})
		if !slices.Equal(visits, slices.Repeat([]int{1}, count)) {
			faults.Add(1)
		}
	})
	require.Zero(t, faults.Load())
}

func TestTryReturnsTheLowestFailure(t *testing.T) {
	err := Try(t.Context(), 100, 4, func(_, i int) error {
		if i%10 == 7 {
			return fmt.Errorf("index %d", i)
		}
		return nil
	})
	require.EqualError(t, err, "index 7")
}

func TestEveryLoopGetsAllItsWorkers(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for round := range 2000 {
		workers := 2 + round%5
		var arrived sync.WaitGroup
		arrived.Add(workers)
		seen := make([]int, workers)
		Each(workers, workers, func(worker, _ int) {
			seen[worker]++
			arrived.Done()
			arrived.Wait() // for ever, if a helper were lost on its way to linger
		})
		require.Equal(t, slices.Repeat([]int{1}, workers), seen)
	}
}
