// Package points holds tables of points, every pair of which is an edge whose weight is computed.
package points

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// Form is how a weight follows from two points, as a Set holds them.
type Form int64

// The forms.
const (
	Euclidean   Form = iota // |a − b|
	Squared                 // |a − b|²
	HalfSquared             // |a − b|² / 2, which between unit vectors is 1 less the cosine
	Arc                     // the km on the Earth between unit vectors
	Manhattan
	Dot
)

// EarthRadius is the mean radius in km.
const EarthRadius = 6371.0088

// Range is the ids from Lo up to Hi.
type Range struct{ Lo, Hi int32 }

// Len returns how many ids the range has.
func (r Range) Len() int { return int(r.Hi - r.Lo) }

// Group is the points that may pair with each other. Without sides, its two ranges are the same.
type Group struct{ Left, Right Range }

// Set is points with dense ids, the left side first. Within a side, each group has a range of ids.
type Set struct {
	Form   Form
	Dims   int
	Coords []float64 // point after point
	Lefts  int       // 0 if the points pair among themselves
	Groups []Group   // in the order of their ids
}

// Len returns the number of points.
func (s *Set) Len() int { return len(s.Coords) / s.Dims }

// At returns a point's coordinates.
func (s *Set) At(v int32) []float64 { return s.Coords[int(v)*s.Dims:][:s.Dims:s.Dims] }

// Pairs returns how many pairs the groups allow.
func (s *Set) Pairs() (pairs int64) {
	for _, g := range s.Groups {
		if lefts := int64(g.Left.Len()); s.Lefts > 0 {
			pairs += lefts * int64(g.Right.Len())
		} else {
			pairs += lefts * (lefts - 1) / 2
		}
	}
	return pairs
}

// GroupOf returns the index of a point's group.
func (s *Set) GroupOf(v int32) int {
	if s.isRight(v) {
		return sort.Search(len(s.Groups), func(g int) bool { return s.Groups[g].Right.Hi > v })
	}
	return sort.Search(len(s.Groups), func(g int) bool { return s.Groups[g].Left.Hi > v })
}

func (s *Set) isRight(v int32) bool { return s.Lefts > 0 && int(v) >= s.Lefts }

// Partners returns the points that v may pair with. Without sides, that includes v.
func (s *Set) Partners(v int32) Range {
	if s.isRight(v) {
		return s.Groups[s.GroupOf(v)].Left
	}
	return s.Groups[s.GroupOf(v)].Right
}

// Rows returns the left side, or without sides all points. Each pair has its lower end there.
func (s *Set) Rows() Range { return Range{0, int32(cmp.Or(s.Lefts, s.Len()))} }

// Above returns those of a row's partners that have higher ids.
func (s *Set) Above(u int32) Range {
	partners := s.Partners(u)
	return Range{max(u+1, partners.Lo), partners.Hi}
}

// HasTree reports whether the weights are distances in few dimensions.
func (s *Set) HasTree() bool { return s.Dims <= FewDims && s.Form != Dot }

// AllWhole reports whether every weight is sure to be a whole number.
func (s *Set) AllWhole() bool {
	keepsWhole := s.Form == Squared || s.Form == Manhattan || s.Form == Dot || s.Form == Euclidean && s.Dims == 1
	return keepsWhole && !slices.ContainsFunc(s.Coords, func(x float64) bool { return x != math.Trunc(x) })
}

// Weight returns the weight of a pair. Every weight that is written or proven comes from here.
func (s *Set) Weight(u, v int32) float64 { return s.Form.Between(s.At(u), s.At(v)) }

// Between returns the weight of two points. The conversions forbid a fused multiply-add, which only
// some processors have.
func (f Form) Between(a, b []float64) float64 {
	b = b[:len(a)]
	switch f {
	case Dot:
		return dot(a, b)
	case Manhattan:
		sum := 0.0
		for i, x := range a {
			sum += math.Abs(x - b[i])
		}
		return sum
	default:
		return f.OfSquared(squaredDistance(a, b))
	}
}

// OfSquared returns the weight of two points at a squared distance, for the forms that depend on nothing else.
func (f Form) OfSquared(squared float64) float64 {
	switch f {
	case Euclidean:
		return math.Sqrt(squared)
	case HalfSquared:
		return squared / 2
	case Arc:
		return 2 * EarthRadius * math.Asin(min(1, math.Sqrt(squared)/2))
	default:
		return squared
	}
}

// dot keeps four sums, since one would wait for itself.
func dot(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0 += float64(a[0] * b[0])
		s1 += float64(a[1] * b[1])
		s2 += float64(a[2] * b[2])
		s3 += float64(a[3] * b[3])
	}
	for i, x := range a {
		s0 += float64(x * b[i])
	}
	return (s0 + s1) + (s2 + s3)
}

func squaredDistance(a, b []float64) float64 {
	var s0, s1 float64
	for ; len(a) >= 2 && len(b) >= 2; a, b = a[2:], b[2:] {
		d0, d1 := a[0]-b[0], a[1]-b[1]
		s0 += float64(d0 * d0)
		s1 += float64(d1 * d1)
	}
	if len(a) > 0 {
		s0 += float64((a[0] - b[0]) * (a[0] - b[0]))
	}
	return s0 + s1
}
