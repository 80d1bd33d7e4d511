// Package product multiplies vectors by vectors in 32-bit floats, a tile at a time.
//
// It is a filter: Error says how far a result can be from the true dot product.
package product

import "example.com/augmatch/internal/kernel/parallel"

// A tile has Rows rows, and a multiple of Columns columns. Rows × Columns sums fill the registers.
const (
	Rows    = 6
	Columns = 16
)

// Panels holds vectors in groups of a width. Within a group, their coordinates take turns.
type Panels struct {
	values      []float32
	dims, width int
}

// Pack holds count vectors, whose lengths must be at most 1, as rows or as columns.
func Pack(count, dims, width int, vector func(index int, into []float64)) Panels {
	groups := (count + width - 1) / width
	p := Panels{make([]float32, groups*width*dims), dims, width}
	parallel.Ranges(count, 64*width, func(lo, hi int) {
		coords := make([]float64, dims)
		for index := lo; index < hi; index++ {
			vector(index, coords)
			group := p.group(index / width)
			for axis, x := range coords {
				group[axis*width+index%width] = float32(x)
			}
		}
	})
	return p
}

func (p Panels) group(index int) []float32 { return p.values[index*p.width*p.dims:][:p.width*p.dims] }

// Error bounds the error of a product of two vectors, given the product of their lengths. It allows
// for the rounding of their coordinates, of each sum, and of results too small for a 32-bit float.
func Error(dims int, lengths float64) float64 {
	return float64(dims+4) * (0x1.1p-24*lengths + 0x1p-124)
}

// Tile writes the products of a group of rows with the groups of columns from first on. Row i goes
// to tile[i*len(tile)/Rows:].
func Tile(rows Panels, rowGroup int, columns Panels, first, groups int, tile []float64) {
	stride := len(tile) / Rows
	for group := range groups {
		multiply(rows.group(rowGroup), columns.group(first+group), tile[group*Columns:][:(Rows-1)*stride+Columns], stride)
	}
}

func multiplyPlain(rows, columns []float32, tile []float64, stride int) {
	var sums [Rows][Columns]float32
	for ; len(rows) >= Rows; rows, columns = rows[Rows:], columns[Columns:] {
		across := (*[Columns]float32)(columns)
		for i, x := range rows[:Rows] {
			for j := range across {
				sums[i][j] += x * across[j]
			}
		}
	}
	for i := range sums {
		for j, sum := range sums[i] {
			tile[i*stride+j] = float64(sum)
		}
	}
}
