// Package above finds the cells of a row that could matter to the row or to their column.
package above

import "math"

// Row is what a row's cells are compared with. A cell counts as Scale times its value.
type Row struct {
	Scale float64
	Price float64 // a cell less this may reach its column's bar
	Bar   float64 // a cell less its column's price may reach this
}

// room is more than the share of a cell that rounding can take from a comparison. The caller leaves
// as much room in the prices.
const room = 0x1p-49

// Next returns the first cell from a place on that reaches either bar, or the number of cells. A NaN reaches none.
func Next(row *Row, cells, prices, bars []float64, from int) int {
	prices, bars = prices[:len(cells)], bars[:len(cells)]
	return nextPlain(row, cells, prices, bars, from+skip(row, cells[from:], prices[from:], bars[from:]))
}

func nextPlain(row *Row, cells, prices, bars []float64, from int) int {
	for at := from; at < len(cells); at++ {
		x := row.Scale * cells[at]
		x += float64(math.Abs(x) * room)
		if x-prices[at] >= row.Bar || x-row.Price >= bars[at] {
			return at
		}
	}
	return len(cells)
}

// Highest returns the most that a cell, times a scale, has above its price. A NaN counts as -Inf.
func Highest(scale float64, cells, prices []float64) float64 {
	highest, done := highestOfMost(scale, cells, prices[:len(cells)])
	return highestPlain(highest, scale, cells[done:], prices[done:])
}

func highestPlain(highest, scale float64, cells, prices []float64) float64 {
	for at, cell := range cells {
		if x := float64(scale*cell) - prices[at]; x > highest {
			highest = x
		}
	}
	return highest
}
