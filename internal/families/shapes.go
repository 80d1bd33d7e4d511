package families

import (
	"math"
	"slices"
)

// Shapes lists further families, which imitate the jobs that people bring.
var Shapes = []string{"lowrank", "rankone", "caliper", "linkage", "offset", "tiers", "lopsided", "cactus", "lattice"}

// table joins every pair of two equal sides, as large as the vertices and edges allow.
func (s Spec) table(weight func(row, column int64) int64) family {
	side := min(s.Vertices/2, int64(math.Sqrt(float64(s.Edges))))
	return family{side * side, func(slot int64) (u, v, w int64) {
		row, column := slot/side, slot%side
		return row, side + column, weight(row, column)
	}}
}

// lowRank scores each pair by the dot product of two vectors in four dimensions.
func (s Spec) lowRank() family {
	return s.table(func(row, column int64) int64 {
		left, right := s.draws(forVertex, 2*row), s.draws(forVertex, 2*column+1)
		product := 0.0
		for range 4 {
			product += left.fraction() * right.fraction()
		}
		return 1 + int64(1e5*product)
	})
}

// caliper pairs the treated with controls of a nearby score, the nearer the heavier. The higher
// the score, the likelier the treatment.
func (s Spec) caliper() family {
	reach := 3*s.Edges/s.Vertices + 1
	subject := func(v int64) (score float64, treated bool) {
		d := s.draws(forVertex, v)
		return float64(v) + d.fraction(), d.below(s.Vertices) < v
	}
	return family{s.Vertices * reach, func(slot int64) (u, v, w int64) {
		u = slot / reach
		v = u + 1 + slot%reach
		low, first := subject(u)
		high, second := subject(v)
		if v >= s.Vertices || first == second {
			return 0, 0, 0
		}
		return u, v, int64(1e6 * (1 - (high-low)/float64(reach)))
	}}
}

// linkage has many small cliques of nearly equal scores, and a few weak links between them.
func (s Spec) linkage() family {
	largest := 3 + 3*s.Edges/s.Vertices
	starts := []int64{0} // by clique
	for starts[len(starts)-1] < s.Vertices {
		d := s.draws(forVertex, int64(len(starts)))
		starts = append(starts, min(s.Vertices, starts[len(starts)-1]+2+d.below(largest-1)))
	}

	// A vertex's slots lead to the later members of its clique, and the last vertex's first is its weak link.
	return family{s.Vertices * largest, func(slot int64) (u, v, w int64) {
		u = slot / largest
		v = u + 1 + slot%largest
		next, _ := slices.BinarySearch(starts, u+1)
		d := s.draws(forSlot, slot)
		switch {
		case v < starts[next]:
			return u, v, 9000 + d.below(1000)
		case v == u+1 && d.below(4) == 0:
			return u, (v + d.below(s.Vertices-1)) % s.Vertices, 5000 + d.below(4000)
		default:
			return 0, 0, 0
		}
	}}
}

// lopsided has a hundred people for each item, and some items far more popular than others.
func (s Spec) lopsided() family {
	items := max(2, s.Vertices/100)
	return family{s.Edges, func(slot int64) (u, v, w int64) {
		d := s.draws(forSlot, slot)
		popularity := d.fraction()
		return int64(float64(items) * popularity * popularity * popularity), items + d.below(s.Vertices-items), 1 + d.below(10)
	}}
}

// cactus joins triangles into a tree, with equal weights. It ignores Edges.
func (s Spec) cactus() family {
	return family{s.Vertices / 3 * 4, func(slot int64) (u, v, w int64) {
		triangle, side := slot/4, slot%4
		switch {
		case side < 3:
			return 3*triangle + side, 3*triangle + (side+1)%3, 1
		case triangle == 0:
			return 0, 0, 0
		default:
			d := s.draws(forSlot, slot)
			return 3 * triangle, 3 * d.below(triangle), 1
		}
	}}
}

// lattice is a cubic grid of equal weights. It ignores Edges.
func (s Spec) lattice() family {
	side := int64(math.Cbrt(float64(s.Vertices)))
	return family{3 * side * side * side, func(slot int64) (u, v, w int64) {
		u = slot / 3
		stride := [3]int64{1, side, side * side}[slot%3]
		if u/stride%side == side-1 {
			return 0, 0, 0
		}
		return u, u + stride, 1
	}}
}
