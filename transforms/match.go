package transforms

import (
	"context"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/layered"
)

var augmentationsFound = counter("augmentations_found")

// match runs an unweighted bipartite matching on each of a shard's keys.
func match(ctx context.Context, c *solveCall) ([][]byte, error) {
	copies, err := collect(c.inbox)
	if err != nil {
		return nil, err
	}
	return matchCopies(ctx, c, copies)
}

func matchCopies(ctx context.Context, c *solveCall, copies []layered.Copy) ([][]byte, error) {
	m, err := engine.Matchings.Get(ctx, c.Job.Shelf, c.State.Matching)
	if err != nil {
		return nil, err
	}
	found, err := layered.Match(ctx, m, copies, layered.BlackBox{})
	if err != nil {
		return nil, err
	}
	augmentationsFound.Inc(ctx, int64(found.Len()))
	data, err := found.MarshalBinary()
	var result packed.Writer
	packed.Put(&result, []int64{int64(len(copies))})
	packed.Put(&result, data)
	return [][]byte{result.Bytes()}, err
}

// gatherMatches unpacks what the shards of Match found, and counts the copies that they read.
func gatherMatches(inbox [][]byte) (found layered.Augmentations, copies int, err error) {
	lists := make([]layered.Augmentations, len(inbox))
	for i, data := range inbox {
		result := packed.NewReader(data)
		for _, count := range packed.Get[int64](result) {
			copies += int(count)
		}
		if err := lists[i].UnmarshalBinary(packed.Get[byte](result)); err != nil {
			return found, 0, err
		}
	}
	return layered.Concat(lists...), copies, nil
}
