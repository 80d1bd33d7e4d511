package verify

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/augmatch/internal/points"
)

// box is a node of a tree over a range of points, whose ids follow their places.
type box struct {
	points.Range
	lo, hi     []float64
	leastPrice float64
	halves     *[2]box // nil in a leaf

	// No price lies below this plane, which has its height at the corner lo. Any slope would do.
	slope  []float64
	height float64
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
	}
	for v := r.Lo; v < r.Hi && b.halves == nil; v++ {
		b.include(set.At(v), price[v])
	}
	b.fitPlane(set, price)
	return b
}

// fitPlane takes each axis's slope in turn from a least-squares line through what is left of the prices.
func (b *box) fitPlane(set *points.Set, price []float64) {
	b.slope, b.height = make([]float64, len(b.lo)), math.Inf(-1)
	if b.Len() == 0 || !set.HasTree() {
		return
	}
	rest := slices.Clone(price[b.Lo:b.Hi])
	along := make([]float64, len(rest))
	tilt := 0.0
	for axis := range b.slope {
		for i := range along {
			along[i] = set.At(b.Lo + int32(i))[axis] - b.lo[axis]
		}
		if _, slope := stat.LinearRegression(along, rest, nil, false); isFinite(slope) {
			b.slope[axis] = slope
			floats.AddScaled(rest, -slope, along)
			tilt += math.Abs(slope) * (b.hi[axis] - b.lo[axis])
		}
	}
	least := slices.Min(rest)
	b.height = least - 4*(math.Abs(least)+2*tilt)*roundingRoom
}

// leastSum bounds the distance from a point plus the price, by the plane and the distance's tangent at
// the box's centre. That is what prunes where prices are steep.
func (b *box) leastSum(form points.Form, from, centre []float64) float64 {
	for axis := range centre {
		centre[axis] = b.lo[axis]/2 + b.hi[axis]/2
	}
	factor := 1.0
	if form == points.Arc {
		form, factor = points.Euclidean, points.EarthRadius // the chord is shorter
	}
	distance := form.Between(from, centre)
	sum, size := factor*distance, factor*distance

	for axis, x := range centre {
		gradient := x - from[axis]
		switch form {
		case points.Squared:
			gradient *= 2
		case points.Euclidean:
			gradient *= factor / (distance + 1e-150)
		case points.Manhattan:
			gradient = math.Copysign(1, gradient)
		}
		width := b.hi[axis] - b.lo[axis]
		sum += min(gradient*(b.lo[axis]-x), gradient*(b.hi[axis]-x)+b.slope[axis]*width)
		size += math.Abs(gradient) * width
	}
	return sum + b.height - 4*size*roundingRoom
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
	if c.CutsOff(least) || w.meets(least, b.leastPrice) {
		return true
	}
	return w.slope != 0 && w.meets(0, b.leastSum(w.set.Form, from, w.nearest))
}
