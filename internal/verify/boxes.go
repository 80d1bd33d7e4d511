package verify

import (
	"context"
	"math"
	"slices"
	"sync"

	"example.com/augmatch/internal/points"
)

// box is a node of a tree over a range of points, whose ids follow their places.
type box struct {
	points.Range
	lo, hi     []float64
	leastPrice float64
	halves     *[2]box // nil in a leaf
}

func newBox(set *points.Set, r points.Range, price []float64) box {
	b := box{Range: r, leastPrice: math.Inf(1)}
	if r.Len() > points.LeafSize {
		low, high := r.Halves()
		b.halves = &[2]box{newBox(set, low, price), newBox(set, high, price)}
		for _, half := range b.halves {
			b.include(half.lo, half.leastPrice)
			b.include(half.hi, half.leastPrice)
		}
		return b
	}
	for v := r.Lo; v < r.Hi; v++ {
		b.include(set.At(v), price[v])
	}
	return b
}

func (b *box) include(point []float64, price float64) {
	if b.lo == nil {
		b.lo, b.hi = slices.Clone(point), slices.Clone(point)
	}
	for axis, x := range point {
		b.lo[axis], b.hi[axis] = min(b.lo[axis], x), max(b.hi[axis], x)
	}
	b.leastPrice = min(b.leastPrice, price)
}

// searchBoxes passes over a box if a point at its nearest corner, with its least price, would meet the condition.
func (c *checker) searchBoxes(cond condition) pointSearch {
	set := c.Points.Set
	roots := sync.OnceValue(func() (roots []box) {
		for _, g := range set.Groups {
			roots = append(roots, newBox(set, g.Right, cond.price))
		}
		return roots
	})
	return func(_ context.Context, rows points.Range, f *feeder) error {
		w := walk{condition: cond, set: set, feeder: f, nearest: make([]float64, set.Dims)}
		for w.u = rows.Lo; w.u < rows.Hi && f.err == nil; w.u++ {
			w.visit(&roots()[set.GroupOf(w.u)])
		}
		return nil
	}
}

// walk is the search of the boxes for one point.
type walk struct {
	condition
	set     *points.Set
	feeder  *feeder
	u       int32
	nearest []float64
}

func (w *walk) meets(weight, otherPrice float64) bool {
	gain := w.slope * weight
	return gain+math.Abs(gain)*roundingRoom <= w.price[w.u]+otherPrice
}

func (w *walk) visit(b *box) {
	switch {
	case b.Len() == 0 || b.Hi <= w.u+1 || w.clears(b):
	case b.halves != nil:
		w.visit(&b.halves[0])
		w.visit(&b.halves[1])
	default:
		for v := max(b.Lo, w.u+1); v < b.Hi; v++ {
			if weight := w.set.Weight(w.u, v); !w.meets(weight, w.price[v]) {
				w.feeder.add(w.u, v, weight)
			}
		}
	}
}

func (w *walk) clears(b *box) bool {
	if w.slope == 0 && w.meets(0, b.leastPrice) {
		return true
	}
	c := w.feeder.c
	if !c.IsCost() || w.set.Form == points.Dot {
		return false
	}
	from := w.set.At(w.u)
	for axis, x := range from {
		w.nearest[axis] = min(max(x, b.lo[axis]), b.hi[axis])
	}
	least := w.set.Form.Between(from, w.nearest) * (1 - roundingRoom)
	return c.CutsOff(least) || w.meets(least, b.leastPrice)
}
