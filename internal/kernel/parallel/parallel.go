// Package parallel spreads a loop over the cores.
//
// Callers write each iteration's result to its own place, so that nothing depends
// on the number of cores.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync"
)

// Workers returns the most goroutines that a loop uses.
func Workers() int { return runtime.GOMAXPROCS(0) }

// Each calls do for every index below count. Calls with the same worker never overlap,
// and worker is below limit.
func Each(count, limit int, do func(worker, index int)) {
	if min(count, limit) > 1 {
		l := loop{count: count, do: do}
		l.run(min(count, limit))
		return
	}
	for i := range count {
		do(0, i)
	}
}

// Ranges covers [0, count) with ranges of at most size and calls do on each.
func Ranges(count, size int, do func(lo, hi int)) {
	Each((count+size-1)/size, Workers(), func(_, i int) { do(i*size, min(count, (i+1)*size)) })
}

// Try is Each for work that can fail or be cancelled. It returns the error of the lowest
// failing index; higher indices may be skipped.
func Try(ctx context.Context, count, limit int, do func(worker, index int) error) error {
	var (
		mu     sync.Mutex
		first  error
		failed = count
	)
	Each(count, limit, func(worker, i int) {
		mu.Lock()
		skip := i > failed
		mu.Unlock()
		if skip || ctx.Err() != nil {
			return
		}
		if err := do(worker, i); err != nil {
			mu.Lock()
			defer mu.Unlock()
			if i < failed {
				first, failed = err, i
			}
		}
	})
	return cmp.Or(ctx.Err(), first)
}

// Do runs independent tasks.
func Do(tasks ...func()) { Each(len(tasks), Workers(), func(_, i int) { tasks[i]() }) }

// Both runs two independent tasks, and returns the first one's error before the second's.
func Both(first, second func() error) error {
	tasks := [2]func() error{first, second}
	return Try(context.Background(), len(tasks), Workers(), func(_, i int) error { return tasks[i]() })
}

// Share returns the part of [0, count) that belongs to one of several shards.
func Share(count, shard, shards int) (lo, hi int) {
	return count * shard / shards, count * (shard + 1) / shards
}

// Ahead calls visit with the result of read for each index in turn, while up to limit later
// reads are under way.
func Ahead[T any](ctx context.Context, count, limit int, read func(index int) (T, error), visit func(T)) error {
	type result struct {
		value T
		err   error
	}
	var reading sync.WaitGroup
	defer reading.Wait()

	var queue []chan result
	for next := 0; next < count || len(queue) > 0; {
		for ; next < count && len(queue) < limit; next++ {
			index, done := next, make(chan result, 1)
			queue = append(queue, done)
			reading.Go(func() {
				value, err := read(index)
				done <- result{value, err}
			})
		}

		first := <-queue[0]
		queue = queue[1:]
		if err := cmp.Or(ctx.Err(), first.err); err != nil {
			return err
		}
		visit(first.value)
	}
	return nil
}
