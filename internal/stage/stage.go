// Package stage describes work as a row of parts, each of which runs on one worker or on every shard.
// Package transforms turns such a row into DoFns and shuffles, for the ingest and the solve alike.
package stage

import (
	"context"
	"time"

	"example.com/augmatch/internal/store/workdir"
)

// Name names a stage.
type Name string

// Task is the element that passes through the parts. It is small, and names its large values in a store.
type Task[T any] interface {
	// Runs reports whether the stage is to work. If not, its parts pass the task on.
	Runs(Name) bool
	Layout() Layout
	// Spend returns the task with the time booked.
	Spend(Time) T
}

// Layout says where a task's parts run.
type Layout struct {
	Store  workdir.Store
	Shards int
	Slots  int // how many workers the runner hashes keys to, if it is known to do so
}

// Part is a piece of a stage that has a DoFn, and a line in the summary, of its own. It has one of
// the two functions, and a stage's last part has Once.
type Part[T Task[T]] struct {
	Name string
	Once func(ctx context.Context, task *T) error
	Each func(ctx context.Context, task *T, shard int) error // leaves its results in the store, and the task as it was
}

// Spreads reports whether the part runs on every shard.
func (p Part[T]) Spreads() bool { return p.Each != nil }

// Shuffles counts those that a row of parts takes: one before each part that spreads, and one after
// the last of several such.
func Shuffles[T Task[T]](parts []Part[T]) (count int) {
	for i, part := range parts {
		if part.Spreads() || i > 0 && parts[i-1].Spreads() {
			count++
		}
	}
	return count
}

// Run runs the part, or one shard of it, and returns its time.
func (p Part[T]) Run(ctx context.Context, task *T, shard int) (Time, error) {
	spent := Time{Stage: p.Name, Spread: p.Spreads()}
	err := (*task).Layout().Store.Work(ctx, func(ctx context.Context) error {
		began := time.Now()
		defer func() { spent.Seconds = time.Since(began).Seconds() }()
		if p.Spreads() {
			return p.Each(ctx, task, shard)
		}
		return p.Once(ctx, task)
	})
	return spent, err
}

// RunHere runs parts in this process, one shard after another.
func RunHere[T Task[T]](ctx context.Context, task *T, parts []Part[T]) error {
	for _, part := range parts {
		shards := 1
		if part.Spreads() {
			shards = (*task).Layout().Shards
		}
		for shard := range shards {
			spent, err := part.Run(ctx, task, shard)
			if err != nil {
				return err
			}
			*task = (*task).Spend(spent)
		}
	}
	return nil
}
