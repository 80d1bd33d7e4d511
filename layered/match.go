package layered

import (
	"context"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/prefetch"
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
			matchers[worker] = &keyMatcher{layeredGraph: newLayeredGraph(m), splitter: newSplitter(m), box: box}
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

// layeredGraph is the paper's L′: a layered graph without the matched edges of its first
// and last layers. R-vertices are its left side and L-vertices its right.
type layeredGraph struct {
	unweighted.Bipartite         // the copies, in order, then the matched edges
	own                  []int32 // by left vertex: its partner under m
	ownOfRight           []int32
	matching             graph.Matching
	slots                [2][]slot // by the parity of a layer, then by vertex
	stamp                uint32
}

type slot struct {
	stamp uint32
	id    int32
}

func newLayeredGraph(m graph.Matching) layeredGraph {
	return layeredGraph{matching: m, slots: [2][]slot{make([]slot, len(m.Mate)), make([]slot, len(m.Mate))}}
}

func (g *layeredGraph) build(copies []Copy) {
	g.Edges, g.own, g.ownOfRight = g.Edges[:0], g.own[:0], g.ownOfRight[:0]
	base := g.stamp + 1
	g.stamp += uint32(copies[0].Last) + 2
	for _, c := range copies {
		tail := &g.slots[c.Layer&1][c.U]
		if stamp := base + uint32(c.Layer); tail.stamp != stamp {
			*tail = slot{stamp, g.addVertex(c.Layer > 0, &g.own)}
			if c.Layer > 0 {
				g.slots[c.Layer&1][g.matching.Mate[c.U]] = slot{stamp, g.own[tail.id]}
			}
		}
		head := &g.slots[1-c.Layer&1][c.V]
		if stamp := base + uint32(c.Layer) + 1; head.stamp != stamp {
			*head = slot{stamp, g.addVertex(c.Layer < c.Last, &g.ownOfRight)}
			if c.Layer < c.Last {
				g.slots[1-c.Layer&1][g.matching.Mate[c.V]] = slot{stamp, g.ownOfRight[head.id]}
			}
		}
		g.Edges = append(g.Edges, unweighted.Edge{Left: tail.id, Right: head.id})
	}
	g.Lefts, g.Rights = len(g.own), len(g.ownOfRight)
	for left, right := range g.own {
		if right != graph.Free {
			g.Edges = append(g.Edges, unweighted.Edge{Left: int32(left), Right: right})
		}
	}
}

// addVertex adds a vertex to one side. In an inner layer it comes with its mate.
func (g *layeredGraph) addVertex(inner bool, side *[]int32) int32 {
	id := int32(len(*side))
	if inner {
		left, right := int32(len(g.own)), int32(len(g.ownOfRight))
		g.own, g.ownOfRight = append(g.own, right), append(g.ownOfRight, left)
	} else {
		*side = append(*side, graph.Free)
	}
	return id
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
		touched += k.slots[c.Layer&1][c.U].id + k.slots[1-c.Layer&1][c.V].id + k.depth[c.U]
		touched += k.m.Mate[c.U] + k.m.Mate[c.V] + int32(math.Float64bits(k.m.Weight[c.V]))
	}
	prefetch.Keep(touched)
	return copies[count:]
}

func (k *keyMatcher) match(copies []Copy) {
	k.build(copies)
	k.mate = append(k.mate[:0], k.own...)
	if k.box.Large != nil && len(copies) > k.box.Budget {
		k.box.Large.Match(k.Bipartite, k.mate)
	} else {
		k.exact.Match(k.Bipartite, k.mate)
	}
	k.taken = slices.Grow(k.taken[:0], k.Lefts)[:k.Lefts]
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
