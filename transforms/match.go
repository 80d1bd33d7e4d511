package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() {
	registerElement[edgeCopies]()
	registerDoFn[matchFn]()
}

var augmentationsFound = newCounter("augmentations_found")

// edgeCopies is a packed block of edges in layered graphs. Each key (W, τ-pair) belongs to one
// shard, and the block holds all that its sender has for one shard's keys.
type edgeCopies struct {
	Sender solveShard
	Block  engine.Copies
}

// match shuffles edge copies by key, and runs an unweighted bipartite matching on each key.
//
// It takes a PCollection<KV<int64, edgeCopies>> and returns a PCollection<solveShard>, whose
// shards have stored their augmentations.
func match(s beam.Scope, copies beam.PCollection) beam.PCollection {
	s = s.Scope("Match")
	byKey := beam.GroupByKey(s, copies)
	return beam.ParDo(s, &matchFn{}, byKey)
}

type matchFn struct{}

func (*matchFn) ProcessElement(ctx context.Context, _ int64, copies func(*edgeCopies) bool) (solveShard, error) {
	keys, blocks, err := received(all(copies))
	if err != nil {
		return keys, err
	}
	err = runShard(ctx, &keys, engine.Round, "Match", augmentationsFound.of(func(ctx context.Context) (int, error) {
		return keys.Of.Match(ctx, keys.Index, blocks)
	}))
	return keys, err
}

// send emits to every shard, even an empty block, so that each can tell when one is missing.
func send(sender solveShard, blocks []engine.Copies, emit func(int64, edgeCopies)) {
	if blocks == nil {
		blocks = []engine.Copies{{}} // there is no round, and the solve only passes on
	}
	for _, block := range blocks {
		emit(keyOf(sender.Of.Place(block.To)), edgeCopies{sender, block})
	}
}

// received returns the shard to which the copies were sent, and their blocks by sender.
func received(copies []edgeCopies) (solveShard, []engine.Copies, error) {
	senders := make([]solveShard, len(copies))
	blocks := make([]engine.Copies, copies[0].Sender.Count)
	for i, c := range copies {
		senders[i] = c.Sender
		blocks[c.Sender.Index] = c.Block
	}
	solve, err := slowest(senders)
	return solveShard{solve, copies[0].Block.To, len(blocks)}, blocks, err
}

func countCopies(blocks []engine.Copies) int64 {
	total := int64(0)
	for _, block := range blocks {
		total += int64(block.Count)
	}
	return total
}
