// Package dual holds certificates: feasible solutions of the dual of the matching LP.
//
// A certificate gives each vertex a price y ≥ 0 and each of a family of nested sets a
// value z ≥ 0. If every edge has y(u) + y(v) + Σ z(sets holding both) ≥ w, then no
// matching outweighs Σ y + Σ z·⌊|set|/2⌋.
package dual

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
)

// NoSet is the home of a vertex, or the parent of a set, that lies in no set.
const NoSet int32 = -1

// Certificate is a dual solution. A set comes after its parent.
type Certificate struct {
	Price  []float64 // y, by vertex
	Home   []int32   // the smallest set that holds each vertex; empty if there are no sets
	Value  []float64 // z, by set
	Parent []int32   // the smallest set that holds each set
}

// AddSet adds an empty set inside parent and returns it.
func (c *Certificate) AddSet(value float64, parent int32) int32 {
	if len(c.Home) == 0 {
		c.Home = slices.Repeat([]int32{NoSet}, len(c.Price))
	}
	c.Value, c.Parent = append(c.Value, value), append(c.Parent, parent)
	return int32(len(c.Value) - 1)
}

// Bound returns the dual objective.
func (c Certificate) Bound() float64 {
	var bound graph.Sum
	bound.AddAll(c.Price)
	size := c.sizes()
	for set, z := range slices.Backward(c.Value) {
		// The conversion forbids a fused multiply-add, which only some processors have.
		bound.Add(float64(z * float64(size[set]/2)))
	}
	return bound.Value()
}

// AddBound adds the dual objective to a sum, exactly. Each price counts as often as its vertex's
// capacity, or once if capacity is nil.
func (c Certificate) AddBound(sum *exactsum.Sum, capacity []int32) {
	for v, y := range c.Price {
		if capacity == nil {
			sum.Add(y)
		} else {
			sum.AddTimes(y, int(capacity[v]))
		}
	}

	// An edge is covered by the sets' totals as they were rounded, so those are what counts.
	sets := NewCover(c).sets
	for set, size := range c.sizes() {
		sum.AddTimes(sets[set+1].total, size/2)
		sum.AddTimes(sets[c.Parent[set]+1].total, -(size / 2))
	}
}

// sizes returns how many vertices each set holds.
func (c Certificate) sizes() []int {
	size := make([]int, len(c.Value))
	for _, set := range c.Home {
		if set != NoSet {
			size[set]++
		}
	}
	for set, parent := range slices.Backward(c.Parent) {
		if parent != NoSet {
			size[parent] += size[set]
		}
	}
	return size
}

// Flatten returns prices that cover every edge that c covers, without sets.
func (c Certificate) Flatten() []float64 {
	cover, prices := NewCover(c), slices.Clone(c.Price)
	for v, set := range c.Home {
		prices[v] += cover.sets[set+1].total / 2
	}
	return prices
}

// Cover measures edges against a certificate.
type Cover struct {
	price []float64
	home  []int32
	sets  []ancestry // shifted by one: sets[0] is a worthless set around everything
}

// ancestry has a skew-binary jump pointer, since sets can nest thousands deep.
type ancestry struct {
	parent, jump, depth int32
	total               float64
}

// NewCover indexes c.
func NewCover(c Certificate) Cover {
	sets := make([]ancestry, 1, len(c.Value)+1)
	for set, z := range c.Value {
		parent := c.Parent[set] + 1
		up := sets[parent]
		next := ancestry{parent, parent, up.depth + 1, up.total + z}
		if far := sets[up.jump]; up.depth-far.depth == far.depth-sets[far.jump].depth {
			next.jump = far.jump
		}
		sets = append(sets, next)
	}
	return Cover{c.Price, c.Home, sets}
}

// OverPrices is Excess without the sets, and never below it.
func (c *Cover) OverPrices(e graph.Edge) float64 { return e.W - (c.price[e.U] + c.price[e.V]) }

// Excess returns how far e's weight stands above its cover. It is positive for an uncovered edge.
func (c *Cover) Excess(e graph.Edge) float64 {
	excess := c.OverPrices(e)
	if len(c.home) > 0 {
		excess -= c.shared(e)
	}
	return excess
}

func (c *Cover) shared(e graph.Edge) float64 {
	a, b := c.home[e.U]+1, c.home[e.V]+1
	if a == 0 || b == 0 {
		return 0
	}
	sets := c.sets
	if sets[a].depth < sets[b].depth {
		a, b = b, a
	}
	for depth := sets[b].depth; sets[a].depth > depth; {
		if jump := sets[a].jump; sets[jump].depth >= depth {
			a = jump
		} else {
			a = sets[a].parent
		}
	}
	for a != b {
		if sets[a].jump != sets[b].jump {
			a, b = sets[a].jump, sets[b].jump
		} else {
			a, b = sets[a].parent, sets[b].parent
		}
	}
	return sets[a].total
}
