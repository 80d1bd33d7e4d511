package transforms

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/stageerror"
	"example.com/augmatch/internal/ingest"
)

// This file spreads a stage over shards and gathers them again.

// divisible is a solve or an ingest.
type divisible interface {
	engine.Solve | ingest.Task
	Seconds() float64
	Place(shard int) (ordinal, slots int)
}

// shard is one of Count shares of a stage's work.
type shard[T divisible] struct {
	Of           T
	Index, Count int
}

type (
	solveShard  = shard[engine.Solve]
	ingestShard = shard[ingest.Task]
)

func init() {
	registerDoFn[spreadFn]()
	registerShards[engine.Solve]()
	registerShards[ingest.Task]()
}

func registerShards[T divisible]() {
	registerElement[shard[T]]()
	registerDoFn[receiveFn[T]]()
	registerDoFn[reportFn[T]]()
	registerDoFn[gatherFn[T]]()
}

type shardFn interface {
	ProcessElement(context.Context, solveShard) (solveShard, error)
}

// onEveryShard runs a DoFn on every shard of a stage. It takes and returns a PCollection<engine.Solve>.
func onEveryShard(s beam.Scope, stage engine.Stage, fn shardFn, solves beam.PCollection) beam.PCollection {
	return gather[engine.Solve](s, beam.ParDo(s, fn, spread(s, stage, solves)))
}

// spread takes a PCollection<engine.Solve> and returns a PCollection<solveShard>, dealt among the
// workers. A solve whose next stage is another passes on as a single shard.
func spread(s beam.Scope, stage engine.Stage, solves beam.PCollection) beam.PCollection {
	s = s.Scope("Spread")
	return receive[engine.Solve](s, beam.ParDo(s, &spreadFn{stage}, solves))
}

type spreadFn struct{ Stage engine.Stage }

func (fn *spreadFn) ProcessElement(solve engine.Solve, emit func(int64, solveShard)) {
	count := 1
	if solve.Next() == fn.Stage {
		count = solve.Shards
	}
	emitShards(solve, count, emit)
}

func emitShards[T divisible](whole T, count int, emit func(int64, shard[T])) {
	for index := range count {
		emit(keyOf(whole.Place(index)), shard[T]{whole, index, count})
	}
}

// receive takes a PCollection<KV<int64, shard[T]>> and returns each shard once, at its key's worker.
func receive[T divisible](s beam.Scope, keyed beam.PCollection) beam.PCollection {
	return beam.ParDo(s, &receiveFn[T]{}, beam.GroupByKey(s, keyed))
}

type receiveFn[T divisible] struct{}

func (*receiveFn[T]) ProcessElement(_ int64, repeats func(*shard[T]) bool) shard[T] {
	return all(repeats)[0]
}

// gather takes a PCollection<shard[T]> and returns a PCollection<T>, once every shard has ended.
func gather[T divisible](s beam.Scope, shards beam.PCollection) beam.PCollection {
	s = s.Scope("Gather")
	return beam.ParDo(s, &gatherFn[T]{}, beam.GroupByKey(s, beam.ParDo(s, &reportFn[T]{}, shards)))
}

type reportFn[T divisible] struct{}

func (*reportFn[T]) ProcessElement(ended shard[T]) (int64, shard[T]) {
	return keyOf(ended.Of.Place(0)), ended
}

type gatherFn[T divisible] struct{}

func (*gatherFn[T]) ProcessElement(_ int64, ended func(*shard[T]) bool) (T, error) {
	return slowest(all(ended))
}

// inOrder checks that every shard is there, however often and in whatever order, and returns
// each one's copy of the whole.
func inOrder[T divisible](shards []shard[T]) ([]T, error) {
	copies := make([]T, shards[0].Count)
	seen := make([]bool, len(copies))
	for _, s := range shards {
		copies[s.Index] = s.Of
		seen[s.Index] = true
	}
	if lost := slices.Index(seen, false); lost >= 0 {
		return copies, stageerror.Mark(fmt.Errorf("the result of shard %d of %d is missing", lost+1, len(seen)))
	}
	return copies, nil
}

// slowest returns the slowest shard's copy of the whole, since the copies differ only in their times.
func slowest[T divisible](shards []shard[T]) (T, error) {
	copies, err := inOrder(shards)
	return slices.MaxFunc(copies, func(a, b T) int { return cmp.Compare(a.Seconds(), b.Seconds()) }), err
}

// all lists the values of a key.
func all[T any](next func(*T) bool) []T {
	var values []T
	for {
		var value T
		if !next(&value) {
			return values
		}
		values = append(values, value)
	}
}
