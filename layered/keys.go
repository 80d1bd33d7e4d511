package layered

import (
	"cmp"
	"slices"

	"example.com/augmatch/graph"
)

// Keys is all the keys of one round of Algorithm 3, by falling W.
type Keys struct {
	header   keysHeader
	passages []passage
	counts   []int64 // by passage: the edges that have it
	chains   []int32 // each key's passages, layer by layer
	start    []int64 // by key, and one past the last
}

type keysHeader struct {
	Grid           float64
	Layers, Copies int64
	Seed           uint64
}

// Len returns the number of keys.
func (k *Keys) Len() int { return len(k.start) - 1 }

// Copies returns how many edge copies the keys have in all.
func (k *Keys) Copies() int64 { return k.header.Copies }

// CopiesOf returns how many edge copies one key has.
func (k *Keys) CopiesOf(index int) (copies int64) {
	for _, at := range k.chain(index) {
		copies += k.counts[at]
	}
	return copies
}

func (k *Keys) chain(index int) []int32 { return k.chains[k.start[index]:k.start[index+1]] }

func (k *Keys) class(index int32) int32 { return k.passages[k.chains[k.start[index]]].class }

func (k *Keys) scales() scales { return Paper{k.header.Grid, int(k.header.Layers)}.scales() }

// Key returns the key with the given index.
func (k *Keys) Key(index int) Key {
	first := k.passages[k.chain(index)[0]]
	key := Key{Unit: k.scales().unit(first.class), A: []int32{first.tail}}
	for _, at := range k.chain(index) {
		key.A, key.B = append(key.A, k.passages[at].head), append(key.B, k.passages[at].steps)
	}
	return key
}

// FanOut copies each edge that pass yields to every key and layer whose filter it passes.
// The copies come by key, then layer, then in the order of the edges.
func (k *Keys) FanOut(m graph.Matching, pass func(visit func([]graph.Edge)) error) ([]Copy, error) {
	f := filter{k.scales(), m, k.header.Seed}
	through := make(map[passage][]graph.Edge, len(k.passages))
	err := pass(func(edges []graph.Edge) {
		for _, e := range edges {
			f.passages(e, func(p passage, directed graph.Edge) { through[p] = append(through[p], directed) })
		}
	})
	lists := make([][]graph.Edge, len(k.passages))
	for i, p := range k.passages {
		lists[i] = through[p]
	}
	total := 0
	for _, at := range k.chains {
		total += len(lists[at])
	}
	copies := make([]Copy, 0, total)
	for index := range k.Len() {
		chain := k.chain(index)
		for layer, at := range chain {
			for _, e := range lists[at] {
				copies = append(copies, Copy{int32(index), int16(layer), int16(len(chain) - 1), e})
			}
		}
	}
	return copies, err
}

// Resolve ends a round as the paper does, on a copy of m. Each key keeps a disjoint set of its
// augmentations, each W keeps its best key, and those apply by falling W unless they conflict.
func (k *Keys) Resolve(m graph.Matching, found Augmentations) graph.Matching {
	items := slices.Clone(found.items)
	slices.SortStableFunc(items, func(a, b augmentation) int { return cmp.Compare(a.key, b.key) })
	var chosen, best []augmentation
	claims, bestGain := newClaims(m), 0.0
	for len(items) > 0 {
		key := items[0].key
		size := 1
		for size < len(items) && items[size].key == key {
			size++
		}
		if disjoint, gain := claims.keepDisjoint(found, items[:size]); gain > bestGain {
			best, bestGain = disjoint, gain
		}
		if items = items[size:]; len(items) == 0 || k.class(items[0].key) != k.class(key) {
			chosen, best, bestGain = append(chosen, best...), nil, 0
		}
	}
	chosen, _ = claims.keepDisjoint(found, chosen)
	m = m.Clone()
	for _, item := range chosen {
		for _, e := range found.edgesOf(item) {
			m.Add(e)
		}
	}
	return m
}

// claims marks the vertices of augmentations, with those of the matched edges they remove.
type claims struct {
	m     graph.Matching
	owner []int
	turn  int
}

func newClaims(m graph.Matching) *claims { return &claims{m: m, owner: make([]int, len(m.Mate))} }

// keepDisjoint filters items in place, keeping each that meets none kept before it.
func (c *claims) keepDisjoint(found Augmentations, items []augmentation) (kept []augmentation, gain float64) {
	c.turn++
	kept = items[:0]
	for _, item := range items {
		edges := found.edgesOf(item)
		if slices.ContainsFunc(edges, func(e graph.Edge) bool { return c.owner[e.U] == c.turn || c.owner[e.V] == c.turn }) {
			continue
		}
		for _, e := range edges {
			for _, v := range [4]int32{e.U, e.V, c.m.Mate[e.U], c.m.Mate[e.V]} {
				if v != graph.Free {
					c.owner[v] = c.turn
				}
			}
		}
		kept, gain = append(kept, item), gain+item.gain
	}
	return kept, gain
}
