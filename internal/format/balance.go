package format

import (
	"math"

	"example.com/augmatch/internal/kernel/mix"
)

// Balance tells whether a square matrix is symmetric without holding it. It sums a hash of the
// entries above the diagonal, and of those below it.
type Balance struct{ Weights, Zeros [2]uint64 }

// Add takes in an entry. One that is not finite counts as absent.
func (b *Balance) Add(row, column int64, w float64) {
	if row == column || math.IsNaN(w) || math.IsInf(w, 0) {
		return
	}

	side := 0
	if row > column {
		side = 1
	}
	pair := mix.Hash(uint64(min(row, column)), uint64(max(row, column)))
	if w == 0 {
		b.Zeros[side] += pair
	} else {
		b.Weights[side] += mix.Hash(pair, Coarse(w))
	}
}

// Coarse returns the bits of w, with a fraction rounded to 24 of them. Computed distances and
// correlations often differ from their mirror images in the last place.
func Coarse(w float64) uint64 {
	const dropped = 1<<29 - 1

	bits := math.Float64bits(w)
	if w == math.Trunc(w) {
		return bits
	}
	return (bits + dropped/2) &^ dropped
}

// Merge takes in the entries of another part.
func (b *Balance) Merge(other Balance) {
	for side := range 2 {
		b.Weights[side] += other.Weights[side]
		b.Zeros[side] += other.Zeros[side]
	}
}

// Symmetric reports whether each entry has its mirror image.
func (b *Balance) Symmetric() bool { return b.Weights[0] == b.Weights[1] && b.Zeros[0] == b.Zeros[1] }

// Conflicts reports whether both triangles hold edges, and not the same ones.
func (b *Balance) Conflicts(zerosAreEdges bool) bool {
	holdsEdges := func(side int) bool { return b.Weights[side] != 0 || zerosAreEdges && b.Zeros[side] != 0 }
	return b.Weights[0] != b.Weights[1] && holdsEdges(0) && holdsEdges(1)
}

// Unfilled returns the triangle that holds only zeros, if the other holds weights.
func (b *Balance) Unfilled() Triangle {
	for side, triangle := range []Triangle{Upper, Lower} {
		if b.Weights[side] == 0 && b.Zeros[side] != 0 && b.Weights[1-side] != 0 {
			return triangle
		}
	}
	return 0
}

// Unsymmetric is the warning for a matrix whose triangles conflict.
const Unsymmetric = "the matrix is not symmetric, yet its rows and columns are read as the same vertices, so a pair gets the better of its two cells; " +
	"pass --duplicates sum to add them, or --bipartite if they are two sides"
