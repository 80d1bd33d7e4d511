package layered

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
)

// Paper holds the two constants of Algorithms 3 and 4 that no real ε could give.
type Paper struct {
	Grid   float64 // stands for ε¹², the step of a τ-pair as a share of W
	Layers int     // stands for 32/ε², the most unmatched edges in a key
}

// Validate reports constants out of range.
func (p Paper) Validate() error {
	if !(p.Grid >= 0.001 && p.Grid <= 0.5) {
		return errors.New("the grid must lie between 0.001 and 0.5")
	}
	if p.Layers < 1 || p.Layers > MaxLayers {
		return fmt.Errorf("the layers must number from 1 to %d", MaxLayers)
	}
	return nil
}

// ratio is the paper's 1 + ε⁴, by which W grows from one augmentation class to the next.
func (p Paper) ratio() float64 { return 1 + math.Cbrt(p.Grid) }

// mostSteps is the most that τ^B may add up to, in steps.
func (p Paper) mostSteps() int32 { return int32(p.ratio()/p.Grid + 1e-9) }

// Good reports whether k has all six properties of a good τ-pair.
func (p Paper) Good(k Key) bool {
	if !k.Gains() || len(k.B) > p.Layers || min(k.A[0], k.A[len(k.B)]) < 0 {
		return false
	}
	total := int32(0)
	for t, b := range k.B {
		if total += b; b < 2 || t > 0 && k.A[t] < 2 {
			return false
		}
	}
	return total <= p.mostSteps()
}

// scales lists the augmentation classes, W = ratio^class. Unlike the paper's, classes may be
// negative, for weights below 1.
type scales struct {
	Paper
	logRatio float64
	most     int32
	units    map[int32]float64
}

func (p Paper) scales() scales {
	return scales{p, math.Log(p.ratio()), p.mostSteps(), map[int32]float64{}}
}

func (s scales) unit(class int32) float64 {
	unit, known := s.units[class]
	if !known {
		unit = s.Grid * math.Pow(s.ratio(), float64(class))
		s.units[class] = unit
	}
	return unit
}

// each calls visit with every class in which w, rounded either way, is from 1 to the most steps.
func (s scales) each(w float64, visit func(class int32, unit float64)) {
	lowest := int32(math.Floor((math.Log(w) - math.Log(s.Grid*float64(s.most+1))) / s.logRatio))
	for class := lowest; ; class++ {
		unit := s.unit(class)
		if unit > w {
			return
		}
		if unit > 0 && stepsDown(w, unit) <= float64(s.most) {
			visit(class, unit)
		}
	}
}

// sideIn is the uniform bipartition that Algorithm 4 draws for one augmentation class.
func sideIn(seed uint64, class, v int32) Side { return drawSide(mix.Hash(seed, uint64(class)), v) }

// passage is how an unmatched edge can join two layers of a class: its own steps, and those
// of the matched edges at its tail and head.
type passage struct{ class, tail, steps, head int32 }

// filter is the paper's filter, on edges and on vertices, for one round.
type filter struct {
	scales
	m    graph.Matching
	seed uint64
}

// passages calls visit with each class's passage for e, if it has one, and e from R to L.
func (f filter) passages(e graph.Edge, visit func(passage, graph.Edge)) {
	if f.m.Mate[e.U] == e.V {
		return
	}
	f.each(e.W, func(class int32, unit float64) {
		side := sideIn(f.seed, class, e.U)
		if side == sideIn(f.seed, class, e.V) {
			return
		}
		directed := e
		if side == L {
			directed.U, directed.V = e.V, e.U
		}
		var ends [2]int32
		for i, v := range [2]int32{directed.U, directed.V} {
			steps := stepsUp(f.m.Weight[v], unit)
			if mate := f.m.Mate[v]; steps >= float64(f.most) || mate != graph.Free && sideIn(f.seed, class, mate) == sideIn(f.seed, class, v) {
				return
			}
			ends[i] = int32(steps)
		}
		if steps := int32(stepsDown(e.W, unit)); steps >= 2 {
			visit(passage{class, ends[0], steps, ends[1]}, directed)
		}
	})
}

// Census counts the passages that the edges offer in one round. Its seed draws a uniform
// bipartition for each W.
type Census struct {
	filter filter
	counts map[passage]int64
}

// NewCensus starts a census against m.
func (p Paper) NewCensus(m graph.Matching, seed uint64) *Census {
	return &Census{filter{p.scales(), m, seed}, map[passage]int64{}}
}

// Add counts edges.
func (c *Census) Add(edges []graph.Edge) {
	for _, e := range edges {
		c.filter.passages(e, func(p passage, _ graph.Edge) { c.counts[p]++ })
	}
}

// Keys returns every good τ-pair, for every W, whose layered graph has an edge between each
// two layers. The others hold no path.
func (c *Census) Keys() *Keys {
	all := slices.SortedFunc(maps.Keys(c.counts), func(a, b passage) int {
		return cmp.Or(cmp.Compare(b.class, a.class), cmp.Compare(a.tail, b.tail), cmp.Compare(a.steps, b.steps), cmp.Compare(a.head, b.head))
	})
	k := &Keys{header: keysHeader{Grid: c.filter.Grid, Layers: int64(c.filter.Layers), Seed: c.filter.seed}, passages: all, start: []int64{0}}
	k.counts = make([]int64, len(all))
	onward := map[[2]int32][]int32{} // by class and tail
	for i, p := range all {
		k.counts[i], onward[[2]int32{p.class, p.tail}] = c.counts[p], append(onward[[2]int32{p.class, p.tail}], int32(i))
	}
	next := make([][]int32, len(all))
	for i, p := range all {
		next[i] = onward[[2]int32{p.class, p.head}]
	}
	var chain []int32
	var extend func(index, matched, unmatched int32, copies int64) // no deeper than Layers
	extend = func(index, matched, unmatched int32, copies int64) {
		p := all[index]
		matched, unmatched, copies = matched+p.head, unmatched+p.steps, copies+k.counts[index]
		if unmatched > c.filter.most || matched >= c.filter.most {
			return
		}
		chain = append(chain, index)
		if unmatched > matched {
			k.chains, k.header.Copies = append(k.chains, chain...), k.header.Copies+copies
			k.start = append(k.start, int64(len(k.chains)))
		}
		if p.head >= 2 && len(chain) < c.filter.Layers {
			for _, after := range next[index] {
				extend(after, matched, unmatched, copies)
			}
		}
		chain = chain[:len(chain)-1]
	}
	for i, p := range all {
		extend(int32(i), p.tail, 0, 0)
	}
	return k
}
