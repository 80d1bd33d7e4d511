// Package scantest helps to test the duals that a scan measures edges against.
package scantest

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/scan"
)

// InShards scans the edges in shards and merges them, as a cluster does.
func InShards(d scan.Dual, edges []graph.Edge, shards int) (all scan.Result) {
	sent := make([][]scan.Section, shards)
	for shard := range sent {
		lo, hi := parallel.Share(len(edges), shard, shards)
		s := scan.New(d)
		s.Add(edges[lo:hi])
		sent[shard] = s.Sections(shards)
	}
	for receiver := range shards {
		merger := scan.NewMerger(d.Quotas(), receiver, shards)
		for _, sections := range sent {
			merger.Add(sections[receiver])
		}
		all.Append(merger.Result())
	}
	return all
}
