package points

import (
	"math"
	"sync"

	"example.com/augmatch/internal/kernel/parallel"
)

// This file finds the points whose weight plus price is least, for a distance in few dimensions.
//
// A node of the k-d tree bounds that sum from below in two ways: by its box and its least price, and by
// its box and a plane that lies under its prices. Between shifted clouds the prices have a steep
// slope, and only the plane prunes.

// Forest has a tree for each side of each group, which is made when it is first asked for.
type Forest struct {
	set   *Set
	trees [][2]func() *Tree
}

// NewForest indexes a set with a price for each point.
func NewForest(s *Set, price []float64) Forest {
	f := Forest{s, make([][2]func() *Tree, len(s.Groups))}
	for g, group := range s.Groups {
		for side, members := range [2]Range{group.Left, group.Right} {
			f.trees[g][side] = sync.OnceValue(func() *Tree { return NewTree(s, members, price) })
		}
	}
	return f
}

// PartnersOf returns the tree of the points that v may pair with.
func (f Forest) PartnersOf(v int32) *Tree {
	if f.set.isRight(v) {
		return f.trees[f.set.GroupOf(v)][0]()
	}
	return f.trees[f.set.GroupOf(v)][1]()
}

// Tree is the k-d tree of a range of a set's points, with a price for each.
type Tree struct {
	set   *Set
	root  Range
	price []float64 // by id; +Inf leaves a point out
	nodes []float64 // the children of node i are 2i+1 and 2i+2
}

// node is a view of Tree.nodes: the least price, the plane's height at the centre, and then for each
// axis the box's centre, its half width and the plane's slope.
type node []float64

const (
	nodeHead = 2
	perAxis  = 3
)

// roundingRoom is more than the share of its terms that a bound can be wrong by.
const roundingRoom = 0x1p-49

func (t *Tree) node(index int) node {
	size := nodeHead + perAxis*t.set.Dims
	return t.nodes[index*size:][:size]
}

// NewTree indexes a range of points.
func NewTree(s *Set, root Range, price []float64) *Tree {
	count := 1
	for size := root.Len(); size > LeafSize; size = (size + 1) / 2 {
		count = 2*count + 1
	}
	t := &Tree{s, root, price, make([]float64, count*(nodeHead+perAxis*s.Dims))}
	t.build(0, root)
	return t
}

func (t *Tree) build(index int, r Range) {
	t.fit(t.node(index), r)
	if r.Len() <= LeafSize {
		return
	}
	const worthAGoroutine = 1 << 12
	low, high := r.Halves()
	if r.Len() < worthAGoroutine {
		t.build(2*index+1, low)
		t.build(2*index+2, high)
		return
	}
	parallel.Each(2, parallel.Workers(), func(_, half int) { t.build(2*index+1+half, [2]Range{low, high}[half]) })
}

// fit gives a node its box, its least price and its plane.
func (t *Tree) fit(n node, r Range) {
	var lo, hi, centre [FewDims]float64
	least := math.Inf(1)
	for v := r.Lo; v < r.Hi; v++ {
		if math.IsInf(t.price[v], 1) {
			continue
		}
		if math.IsInf(least, 1) {
			copy(lo[:], t.set.At(v))
			copy(hi[:], t.set.At(v))
		}
		least = min(least, t.price[v])
		for axis, x := range t.set.At(v) {
			lo[axis], hi[axis] = min(lo[axis], x), max(hi[axis], x)
		}
	}
	n[0] = least - math.Abs(least)*roundingRoom
	if math.IsInf(least, 1) {
		n[0] = least
		return
	}

	slope := t.slopeOver(r)
	tilt := 0.0
	for axis := range t.set.Dims {
		centre[axis] = lo[axis]/2 + hi[axis]/2
		half := max(hi[axis]-centre[axis], centre[axis]-lo[axis]) * (1 + roundingRoom)
		copy(n[nodeHead+perAxis*axis:], []float64{centre[axis], half, slope[axis]})
		tilt += math.Abs(slope[axis]) * half
	}

	height := math.Inf(1)
	for v := r.Lo; v < r.Hi; v++ {
		level := t.price[v]
		for axis, x := range t.set.At(v) {
			level -= float64(slope[axis] * (x - centre[axis]))
		}
		if level < height {
			height = level
		}
	}
	n[1] = height - (math.Abs(height)+8*tilt)*roundingRoom
}

// slopeOver fits a plane to a sample of the prices, by least squares. Any slope is safe.
func (t *Tree) slopeOver(r Range) (slope [FewDims]float64) {
	const samples = 48
	dims := t.set.Dims
	var rows [samples][FewDims + 1]float64 // a point's coordinates, then its price
	var mean [FewDims + 1]float64
	count := 0
	for v := r.Lo; v < r.Hi; v += int32(r.Len()/samples + 1) {
		if !math.IsInf(t.price[v], 1) {
			copy(rows[count][:], t.set.At(v))
			rows[count][dims] = t.price[v]
			count++
		}
	}
	for _, row := range rows[:count] {
		for i := range dims + 1 {
			mean[i] += row[i] / float64(count)
		}
	}

	var normal [FewDims][FewDims + 1]float64
	for _, row := range rows[:count] {
		for i := range dims {
			for j := range dims + 1 {
				normal[i][j] += float64((row[i] - mean[i]) * (row[j] - mean[j]))
			}
		}
	}
	return solveDamped(&normal, dims)
}

// solveDamped solves normal equations by Gauss and Jordan's method. The damping keeps the slope level
// in a direction that the points hardly span.
func solveDamped(normal *[FewDims][FewDims + 1]float64, dims int) (solution [FewDims]float64) {
	trace := 0.0
	for i := range dims {
		trace += normal[i][i]
	}
	for i := range dims {
		normal[i][i] += float64(1e-5 * trace)
	}
	for i := range dims {
		for other := range dims {
			if other == i {
				continue
			}
			factor := normal[other][i] / normal[i][i]
			for j := range dims + 1 {
				normal[other][j] -= float64(factor * normal[i][j])
			}
		}
	}
	for i := range dims {
		if x := normal[i][dims] / normal[i][i]; math.Abs(x) < 1e150 {
			solution[i] = x
		}
	}
	return solution
}
