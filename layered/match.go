package layered

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/unweighted"
)

// BlackBox chooses the unweighted matcher for each key. The zero value always takes Hopcroft–Karp.
type BlackBox struct {
	Budget int                // the most copies that go to Hopcroft–Karp, if Large is set
	Large  unweighted.Matcher // takes larger keys; it must be safe for concurrent use
}

// copiesPerTask is large enough to hide the cost of handing out work.
const copiesPerTask = 4096

// Match finds an unweighted matching in each key's layered graph, follows its difference
// from m through all layers, and splits each such walk into a path and even cycles.
// Each walk's most gainful part is an augmentation.
//
// The copies of one key and layer must stand together, and a key's layers in order, either way.
func Match(ctx context.Context, m graph.Matching, copies []Copy, box BlackBox) (Augmentations, error) {
	var tasks [][]Copy
	for len(copies) > 0 {
		size := min(len(copies), copiesPerTask)
		size += keyLength(copies[size-1:]) - 1
		tasks, copies = append(tasks, copies[:size]), copies[size:]
	}
	found := make([]Augmentations, len(tasks))
	matchers := make([]*keyMatcher, parallel.Workers())
	err := parallel.Try(ctx, len(tasks), len(matchers), func(worker, task int) error {
		if matchers[worker] == nil {
			matchers[worker] = &keyMatcher{layeredGraph: layeredGraph{matching: m}, splitter: newSplitter(m), box: box}
		}
		k := matchers[worker]
		k.found = Augmentations{k.found.items[:0], k.found.edges[:0]}
		rest := tasks[task]
		unfetched := rest
		for len(rest) > 0 {
			size := keyLength(rest)
			if len(m.Mate) >= prefetch.Far && len(unfetched) > len(rest)-size {
				unfetched = k.fetch(rest, max(size, prefetch.Group))
			}
			k.match(rest[:size])
			rest = rest[size:]
		}
		found[task] = Augmentations{slices.Clone(k.found.items), slices.Clone(k.found.edges)}
		return nil
	})
	return Concat(found...), err
}

// keyLength counts the leading copies that share a key.
func keyLength(copies []Copy) int {
	size := 1
	for size < len(copies) && copies[size].Key == copies[0].Key {
		size++
	}
	return size
}

type keyMatcher struct {
	layeredGraph
	splitter
	box         BlackBox
	exact       unweighted.HopcroftKarp
	mate, taken []int32 // by left vertex: the new partner, and the copy that leads there
	walk        []graph.Edge
	found       Augmentations
}

// fetch touches what the first few copies will need, and returns the others.
func (k *keyMatcher) fetch(copies []Copy, count int) []Copy {
	count = min(count, len(copies))
	touched := int32(0)
	for _, c := range copies[:min(count, copiesPerTask)] {
		touched += k.m.Mate[c.V] + int32(math.Float64bits(k.m.Weight[c.V]))
	}
	prefetch.Keep(touched)
	return copies[count:]
}

func (k *keyMatcher) match(copies []Copy) {
	k.build(copies)
	k.mate = memory.Fit(k.mate, len(k.own))
	copy(k.mate, k.own)
	if k.box.Large != nil && len(copies) > k.box.Budget {
		k.box.Large.Match(k.Bipartite, k.mate)
	} else {
		k.exact.Match(k.Bipartite, k.mate)
	}
	k.taken = memory.Fit(k.taken, k.Lefts)
	for i, e := range k.Edges[:len(copies)] {
		if k.mate[e.Left] == e.Right {
			k.taken[e.Left] = int32(i)
		}
	}
	for first, own := range k.own {
		if own != graph.Free {
			continue
		}
		k.walk = k.walk[:0]
		left := int32(first)
		for ; left != graph.Free && k.mate[left] != graph.Free; left = k.ownOfRight[k.mate[left]] {
			k.walk = append(k.walk, copies[k.taken[left]].Edge)
		}
		if left == graph.Free {
			part, gain := k.bestPart(k.walk)
			k.found.add(copies[0].Key, part, gain)
		}
	}
}
