package points

import (
	"math/bits"

	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
)

// This file numbers the points so that near ones have near ids. Halving a group's range again and
// again then gives the nodes of a k-d tree, and the solvers miss the cache less.

// FewDims is the most dimensions in which a tree is of use.
const FewDims = 8

// LeafSize is the most points in a leaf of such a tree.
const LeafSize = 16

// BlockSize is how many points of a set are one point of a coarser set.
const BlockSize = 4

// Halves returns the two children of a node. The first has a power of two of points, so that any
// such run of them is a node.
func (r Range) Halves() (low, high Range) {
	middle := r.Lo + 1<<(bits.Len(uint(r.Len()-1))-1)
	return Range{r.Lo, middle}, Range{middle, r.Hi}
}

// arrange sorts a range of order, which lists points, into a k-d tree.
func (s *Set) arrange(order []int32, r Range) {
	if r.Len() <= BlockSize || s.Dims > FewDims {
		return
	}
	low, high := r.Halves()
	members := order[r.Lo:r.Hi]
	s.selectAlong(s.widestAxis(members), members, low.Len())

	const worthAGoroutine = 1 << 12
	goroutines := min(parallel.Workers(), 1+r.Len()/worthAGoroutine)
	parallel.Each(2, goroutines, func(_, half int) { s.arrange(order, [2]Range{low, high}[half]) })
}

func (s *Set) widestAxis(members []int32) (widest int) {
	var lo, hi [FewDims]float64
	copy(lo[:], s.At(members[0]))
	copy(hi[:], s.At(members[0]))
	const samples = 64
	for i := 0; i < len(members); i += len(members)/samples + 1 {
		for axis, x := range s.At(members[i]) {
			lo[axis], hi[axis] = min(lo[axis], x), max(hi[axis], x)
		}
	}
	for axis := range s.Dims {
		if hi[axis]-lo[axis] > hi[widest]-lo[widest] {
			widest = axis
		}
	}
	return widest
}

// selectAlong moves the k lowest points along an axis to the front, by Hoare's selection.
func (s *Set) selectAlong(axis int, members []int32, k int) {
	at := func(i int) float64 { return s.Coords[int(members[i])*s.Dims+axis] }
	for lo, hi := 0, len(members)-1; lo < hi; {
		pivot := at(lo + int(mix.Hash(uint64(lo), uint64(hi))%uint64(hi-lo+1)))
		i, j := lo, hi
		for i <= j {
			for at(i) < pivot {
				i++
			}
			for at(j) > pivot {
				j--
			}
			if i <= j {
				members[i], members[j] = members[j], members[i]
				i++
				j--
			}
		}
		switch {
		case k <= j:
			hi = j
		case k >= i:
			lo = i
		default:
			return
		}
	}
}

// renumber makes point order[v] point v. It follows the permutation's cycles, so it needs no second copy.
func (s *Set) renumber(order []int32) {
	moved := make([]bool, len(order))
	held := make([]float64, s.Dims)
	for first := range int32(len(order)) {
		if moved[first] {
			continue
		}
		copy(held, s.At(first))
		v := first
		for ; order[v] != first; v = order[v] {
			copy(s.At(v), s.At(order[v]))
			moved[v] = true
		}
		copy(s.At(v), held)
		moved[v] = true
	}
}

// Coarser returns a set of the centres of blocks of near points, and each one's block.
func (s *Set) Coarser() (coarse *Set, blocks []Range) {
	coarse = &Set{Form: s.Form, Dims: s.Dims, Groups: make([]Group, len(s.Groups))}
	add := func(r Range) Range {
		first := int32(len(blocks))
		for lo := r.Lo; lo < r.Hi; lo += BlockSize {
			blocks = append(blocks, Range{lo, min(r.Hi, lo+BlockSize)})
		}
		return Range{first, int32(len(blocks))}
	}
	for g, group := range s.Groups {
		coarse.Groups[g].Left = add(group.Left)
	}
	coarse.Lefts = len(blocks)
	for g, group := range s.Groups {
		coarse.Groups[g].Right = add(group.Right)
	}

	coarse.Coords = make([]float64, len(blocks)*s.Dims)
	for b, block := range blocks {
		centre := coarse.At(int32(b))
		for v := block.Lo; v < block.Hi; v++ {
			for axis, x := range s.At(v) {
				centre[axis] += x / float64(block.Len())
			}
		}
	}
	return coarse, blocks
}
