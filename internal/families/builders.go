package families

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sort"
)

var builders = map[string]func(Spec) family{
	"uniform": func(s Spec) family {
		return s.random(func(d *draws, _, _ int64) int64 { return 1 + d.below(1e6) })
	},
	"ties": func(s Spec) family {
		return s.random(func(d *draws, _, _ int64) int64 { return 1 + d.below(3) })
	},
	"product":   Spec.product,
	"social":    Spec.social,
	"geometric": Spec.geometric,
	"mesh":      Spec.mesh,
	// The middle edge of each path is barely the heaviest, so greedy gets one half.
	"paths": func(s Spec) family {
		return s.gadgets(3, func(scale, side int64) int64 { return 1000*scale + side%2 })
	},
	// Greedy's matching is perfect, and only a whole cycle improves it.
	"cycles": func(s Spec) family {
		return s.gadgets(4, func(scale, side int64) int64 { return 100 * scale * [4]int64{20, 19, 14, 19}[side] })
	},

	"lowrank": Spec.lowRank,
	"rankone": func(s Spec) family {
		return s.table(func(row, column int64) int64 { return (row + 1) * (column + 1) })
	},
	"caliper": Spec.caliper,
	"linkage": Spec.linkage,
	"offset": func(s Spec) family {
		return s.random(func(d *draws, _, _ int64) int64 { return 1e9 + d.below(1000) })
	},
	"tiers": func(s Spec) family {
		return s.random(func(d *draws, _, _ int64) int64 { return [5]int64{1, 1e2, 1e4, 1e6, 1e8}[d.below(5)] + d.below(10) })
	},
	"lopsided": Spec.lopsided,
	"cactus":   Spec.cactus,
	"lattice":  Spec.lattice,
}

// random joins uniformly random pairs.
func (s Spec) random(weight func(d *draws, u, v int64) int64) family {
	return family{s.Edges, func(slot int64) (u, v, w int64) {
		d := s.draws(forSlot, slot)
		u = d.below(s.Vertices)
		v = (u + 1 + d.below(s.Vertices-1)) % s.Vertices
		return u, v, weight(&d, u, v)
	}}
}

// product makes everyone prefer the same vertices.
func (s Spec) product() family {
	appeal := func(v int64) float64 {
		d := s.draws(forVertex, v)
		return 1 + 999*d.fraction()
	}
	return s.random(func(d *draws, u, v int64) int64 { return max(1, int64(appeal(u)*appeal(v)*(0.9+0.1*d.fraction()))) })
}

// social has R-MAT degrees and log-normal weights.
func (s Spec) social() family {
	return family{s.Edges, func(slot int64) (u, v, w int64) {
		d := s.draws(forSlot, slot)
		for u == v {
			u, v = 0, 0
			for range bits.Len64(uint64(s.Vertices - 1)) {
				quadrant, _ := slices.BinarySearch([]float64{0.57, 0.76, 0.95}, d.fraction())
				u, v = 2*u+int64(quadrant/2), 2*v+int64(quadrant%2)
			}
			u, v = u%s.Vertices, v%s.Vertices
		}
		normal := math.Sqrt(-2*math.Log(1-d.fraction())) * math.Cos(2*math.Pi*d.fraction())
		return u, v, int64(min(1e9, max(1, 1000*math.Exp(normal))))
	}}
}

// mesh is a triangulated grid of nearly equal weights. It ignores Edges.
func (s Spec) mesh() family {
	side := int64(math.Sqrt(float64(s.Vertices)))
	return family{3 * side * side, func(slot int64) (u, v, w int64) {
		u = slot / 3
		direction := slot%3 + 1 // its two bits say down and right
		row, column := u/side+direction/2, u%side+direction%2
		if row == side || column == side {
			return 0, 0, 0
		}
		d := s.draws(forSlot, slot)
		return u, row*side + column, 1000 + d.below(100)
	}}
}

// gadgets lays some sides of a square on each four vertices, and fills up with light random edges.
func (s Spec) gadgets(sides int64, weight func(scale, side int64) int64) family {
	planted, noise := s.Vertices/4*sides, s.random(func(d *draws, _, _ int64) int64 { return 1 + d.below(10) })
	return family{max(planted, s.Edges), func(slot int64) (u, v, w int64) {
		if slot >= planted {
			return noise.edge(slot)
		}
		first, side := slot/sides*4, slot%sides
		d := s.draws(forVertex, first)
		return first + side, first + (side+1)%4, weight(1<<d.below(6), side)
	}}
}

// geometric joins near points of a square, the nearer the heavier, so it is rich in triangles.
// Lengths are in units of the farthest distance joined.
func (s Spec) geometric() family {
	type point struct{ x, y float64 }
	width := float64(s.Vertices) * math.Sqrt(math.Pi/2/float64(max(1, s.Edges)))
	points := make([]point, s.Vertices)
	for v := range points {
		d := s.draws(forVertex, int64(v))
		points[v] = point{width * d.fraction(), width * d.fraction()}
	}
	byStrip := func(a, b point) int {
		return cmp.Or(cmp.Compare(math.Floor(a.y), math.Floor(b.y)), cmp.Compare(a.x, b.x))
	}
	slices.SortFunc(points, byStrip)
	find := func(x, y float64) int64 {
		at, _ := slices.BinarySearchFunc(points, point{x, y}, byStrip)
		return int64(at)
	}

	// A point's slots are the points just after it in its strip, then those near it in the next.
	type reach struct{ first, beside, above int64 }
	reaches, slots := make([]reach, len(points)), int64(0)
	for v, p := range points {
		reaches[v] = reach{slots, find(p.x+1, p.y) - int64(v) - 1, find(p.x-1, p.y+1)}
		slots += reaches[v].beside + find(p.x+1, p.y+1) - reaches[v].above
	}
	return family{slots, func(slot int64) (u, v, w int64) {
		u = int64(sort.Search(len(reaches), func(i int) bool { return reaches[i].first > slot })) - 1
		r := reaches[u]
		if v = u + 1 + slot - r.first; slot-r.first >= r.beside {
			v = r.above + slot - r.first - r.beside
		}
		return u, v, int64(math.Ceil(1e6 * (1 - math.Hypot(points[u].x-points[v].x, points[u].y-points[v].y))))
	}}
}
