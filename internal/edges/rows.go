package edges

import (
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/above"
	"example.com/augmatch/internal/points"
	"example.com/augmatch/internal/solver/scan"
)

// rowSearch searches whole rows of exact weights, in a graph with two sides.
//
// A row whose cells tie in great numbers would take them all out of the vector loop. So once it has
// seen enough of them, it passes over the rest. Each row starts at a column of its own, so that the
// offers still spread.
type rowSearch struct {
	*filter
	first      int32     // the id of the first column
	never      []float64 // a bar for each column that no cell reaches
	overlooked float64   // the greatest excess that any row has passed over

	// Of the current row.
	u     int32
	cells []float64
	ties  int // how many more it takes
}

// tiesPerOffer is how many tied cells a row looks at for each of its offers.
const tiesPerOffer = 8

// newRowSearch starts on some rows. Ties in a column cannot be counted in a fixed order, so once the
// search has a tolerance, a column looks only for the cells that are uncovered by more.
func newRowSearch(c *computed, seeker *scan.Seeker, columns points.Range, never []float64) *rowSearch {
	floor := math.Inf(-1)
	if seeker.Tolerance > 0 && seeker.Floor > -math.MaxFloat64 {
		floor = seeker.Tolerance
	}
	return &rowSearch{filter: newFilter(c, seeker, nil, floor), first: columns.Lo, never: never, overlooked: max(0, floor)}
}

// search may overwrite the cells.
func (s *rowSearch) search(u int32, cells []float64) {
	s.seeker.Draw(u, s.first, s.first+int32(len(cells)), func(v int32) (graph.Edge, bool) {
		return s.source.edge(u, v, cells[v-s.first])
	})

	s.u, s.cells, s.ties = u, cells, 1+tiesPerOffer*max(1, s.seeker.Quota(u))
	start := int(s.seeker.SeedOf(u) % uint64(len(cells)))
	if s.seeker.Floor == -math.MaxFloat64 {
		s.offerLeaders(start, len(cells))
		s.offerLeaders(0, start)
	}
	s.searchRun(start, len(cells))
	s.searchRun(0, start)
	if s.ties == 0 {
		s.seeker.Finish(u, s.seeker.LaxBar(u))
		s.overlooked = max(s.overlooked, s.seeker.LaxBar(u))
	}
}

// offerLeaders offers the best cell of each stretch, and takes it out. A row without a floor then
// starts near its final bar, which it would otherwise reach through many offers that don't last.
func (s *rowSearch) offerLeaders(at, end int) {
	const stretchesPerOffer, shortest = 2, 32
	length := max(shortest, len(s.cells)/(1+stretchesPerOffer*s.seeker.Quota(s.u))/shortest*shortest)
	prices, own := s.prices[s.first:], s.seeker.Price[s.u]
	for ; at+length <= end; at += length {
		row := above.Row{Scale: s.slope, Bar: above.Highest(s.slope, s.cells[at:at+length], prices[at:])}
		if row.Bar-own <= s.seeker.LaxBar(s.u) {
			continue
		}
		if leader := above.Next(&row, s.cells[:at+length], prices, s.never, at); leader < at+length {
			s.offer(leader, math.Inf(-1))
			s.cells[leader] = math.NaN()
		}
	}
}

// offer returns the cell's excess, or NaN if it is no edge.
func (s *rowSearch) offer(at int, least float64) (excess float64) {
	v := s.first + int32(at)
	e, exists := s.source.edge(s.u, v, s.cells[at])
	if !exists {
		return math.NaN()
	}
	excess = s.seeker.Offer(e, least)
	s.raiseBar(v)
	return excess
}

func (s *rowSearch) searchRun(at, end int) {
	row := above.Row{Scale: s.slope, Price: lowSum(s.seeker.Price[s.u], 0)}
	prices, bars := s.prices[s.first:], s.bars[s.first:]
	for ; ; at++ {
		tiesFrom, tiesTo := s.seeker.Bar(s.u)-s.seeker.Tolerance, s.seeker.LaxBar(s.u)
		least, columnBars := math.Inf(-1), bars
		row.Bar = lowSum(tiesFrom, row.Price)
		if s.ties == 0 {
			least, columnBars = tiesTo, s.never
			row.Bar = lowSum(tiesTo+math.SmallestNonzeroFloat64, row.Price)
		}
		if at = above.Next(&row, s.cells[:end], prices, columnBars, at); at == end {
			return
		}

		if excess := s.offer(at, least); s.ties > 0 && !s.seeker.Unweighted && tiesFrom <= excess && excess <= tiesTo {
			s.ties--
		}
	}
}

// finish tells the columns what may have been kept from them.
func (s *rowSearch) finish() {
	for column := 0; column < len(s.never) && s.overlooked > 0; column++ {
		if v := s.first + int32(column); s.seeker.Quota(v) > 0 { // the others' prices are never raised
			s.seeker.Finish(v, s.overlooked)
		}
	}
}
