package bmatching

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/interrupt"
	"example.com/augmatch/internal/memory/hugepage"
)

// sale is a problem for the auction. Only edges that join a bidder to another vertex are for sale.
type sale struct {
	Graph
	bids     []bool  // by vertex
	mustFill bool    // each bidder ends up full, at whatever price; that must be possible
	epsilon  float64 // the share of the optimum that may be missed
	start    Start
}

// run returns nothing of use if it is stopped.
func (s sale) run(stop *interrupt.Flag) Result {
	for width := precision; ; width -= 8 {
		m := s.newMarket(stop, width)
		m.scale(s.epsilon)
		if stop.Raised() {
			return Result{}
		}
		if !m.overflowed {
			return s.result(m)
		}
	}
}

// isForSale returns e with its bidder first, if it has one and both ends have a capacity.
func (s sale) isForSale(e graph.Edge) (graph.Edge, bool) {
	if !s.bids[e.U] {
		e.U, e.V = e.V, e.U
	}
	return e, s.bids[e.U] && !s.bids[e.V] && s.Capacity[e.U] > 0 && s.Capacity[e.V] > 0
}

func (s sale) newMarket(stop *interrupt.Flag, width int) *market {
	n := len(s.Capacity)
	degree := make([]uint32, n)
	lightest, heaviest := math.MaxFloat64, -math.MaxFloat64
	for _, e := range s.Edges {
		e, ok := s.isForSale(e)
		if !ok || stop.Raised() {
			continue
		}
		degree[e.U]++
		degree[e.V]++
		if e.W < lightest {
			lightest = e.W
		}
		if e.W > heaviest {
			heaviest = e.W
		}
	}

	m := &market{stop: stop, bidsFirst: s.bids, isCalled: make([]bool, n), price: hugepage.Make[int64](n), vertices: hugepage.Make[vertex](n), held: make([]bool, len(s.Edges))}
	m.layOut(s, degree)
	if len(m.bidders.members) == 0 {
		return m
	}
	m.grid = newGrid(max(-lightest, heaviest), min(len(m.bidders.members), len(m.objects.members)), width)

	joined := int64(0)
	for i, e := range s.Edges {
		if stop.Raised() {
			return m
		}
		if e, ok := s.isForSale(e); ok {
			steps := m.grid.steps(e.W)
			joined |= steps
			m.giveBack(e.U, arc{steps << m.grid.shift, e.V, int32(i)})
		}
	}

	m.spread = m.grid.steps(heaviest) << m.grid.shift
	if s.mustFill {
		m.spread -= m.grid.steps(lightest) << m.grid.shift
		m.bidders.floor = noFloor
	}
	m.increment = m.spread / coldShare
	if s.start.Price != nil {
		s.takeGuess(m)
	}
	m.grid = m.grid.coarsened(joined)
	return m
}

// takeGuess starts the objects from the start's prices, with an increment that suits how wrong they are.
func (s sale) takeGuess(m *market) {
	guess, most := s.start.Price, m.grid.value(priceLimit/4)
	for _, v := range m.objects.members {
		m.price[v] = m.grid.steps(min(max(0, guess[v]), most)) << m.grid.shift
	}

	wrong := 0.0
	for i, e := range s.Edges {
		excess := e.W - guess[e.U] - guess[e.V]
		if s.start.Held != nil && s.start.Held[i] {
			excess = -excess
		}
		if excess > wrong && s.bids[e.U] != s.bids[e.V] {
			wrong = excess
		}
	}
	m.increment = min(m.spread/warmShare, m.grid.steps(min(wrong, most))<<m.grid.shift/coldShare)
}

func (s sale) result(m *market) Result {
	m.markHeld()
	result := Result{Held: m.held, Price: make([]float64, len(m.price))}
	for v, units := range m.price {
		result.Price[v] = m.grid.value(units)
	}

	// A vertex without capacity is full at any price, and needs one that covers its edges.
	if !slices.Contains(s.Capacity, 0) {
		return result
	}
	for _, e := range s.Edges {
		if s.Capacity[e.U] > 0 {
			e.U, e.V = e.V, e.U
		}
		if s.Capacity[e.U] == 0 && s.bids[e.U] != s.bids[e.V] {
			result.Price[e.U] = max(result.Price[e.U], e.W-result.Price[e.V])
		}
	}
	return result
}
