package edges

import (
	"math"

	"example.com/augmatch/internal/kernel/above"
	"example.com/augmatch/internal/solver/scan"
)

// This file searches whole rows, with one vector loop that passes over nearly every cell.

// roundingRoom is more than the share of its terms that a sum of prices and bars can be wrong by.
const roundingRoom = 0x1p-49

// estimate says how a row's cells stand for weights: each is within slack of
// scale × cell + own + the column's term.
type estimate struct{ scale, own, slack float64 }

// filter is one goroutine's search of some rows.
type filter struct {
	source      *computed
	seeker      *scan.Seeker
	slope       float64
	terms       []float64 // by id; nil if the columns have none
	columnFloor float64

	// By id, and with the terms taken off: a cell's own share must reach these.
	prices, bars []float64
}

// newFilter starts on some rows. A column looks only for the cells above its floor.
func newFilter(c *computed, seeker *scan.Seeker, terms []float64, columnFloor float64) *filter {
	prices, bars, areNew := seeker.Scratch(c.Vertices)
	f := &filter{c, seeker, seeker.Slope(), terms, columnFloor, prices, bars}
	for v := int32(0); areNew && int(v) < c.Vertices; v++ {
		f.prices[v] = lowSum(seeker.Price[v], -f.slope*f.term(v))
		f.raiseBar(v)
	}
	return f
}

func (f *filter) raiseBar(v int32) {
	f.bars[v] = lowSum(max(f.seeker.Bar(v), f.columnFloor), f.prices[v])
}

func lowSum(a, b float64) float64 { return a + b - (math.Abs(a)+math.Abs(b))*roundingRoom }

func (f *filter) term(v int32) float64 {
	if f.terms == nil {
		return 0
	}
	return f.terms[v]
}

// wants reports whether the search has a row.
func (f *filter) wants(u int32) bool { return !math.IsInf(f.seeker.Price[u], 1) }

// row offers what could matter among the cells from u to the ids from first on.
func (f *filter) row(u, first int32, cells []float64, e estimate, weight func(u, v int32) float64) {
	row := above.Row{Scale: f.slope * e.scale, Price: lowSum(f.seeker.Price[u], -f.slope*e.own-math.Abs(f.slope)*e.slack)}
	row.Bar = lowSum(f.seeker.Bar(u), row.Price)
	prices, bars := f.prices[first:], f.bars[first:]

	for at := above.Next(&row, cells, prices, bars, 0); at < len(cells); at = above.Next(&row, cells, prices, bars, at+1) {
		v := first + int32(at)
		best := e.scale*cells[at] + e.own + f.term(v) + f.source.problem.Gain(e.slack)
		if f.source.problem.CutsOff(best) {
			continue
		}
		if edge, exists := f.source.edge(u, v, weight(u, v)); exists {
			f.seeker.Offer(edge, math.Inf(-1))
			row.Bar = lowSum(f.seeker.Bar(u), row.Price)
			f.raiseBar(v)
		}
	}
}
