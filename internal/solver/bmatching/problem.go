package bmatching

import (
	"math"
	"slices"

	"example.com/augmatch/internal/kernel/interrupt"
	"example.com/augmatch/internal/memory"
)

// problem is the auction's input. Only the edges between a bidder and an object take part.
type problem struct {
	Graph
	bids     []bool  // by vertex
	mustFill bool    // each bidder ends up full, at whatever price; that must be possible
	epsilon  float64 // the share of the optimum that may be missed
	start    Start
	newID    []int32 // if set, every list by vertex goes by these ids, though the edges do not
}

// run returns nothing of use if it is stopped.
func (p problem) run(stop *interrupt.Flag) Result {
	for width := precision; ; width -= 8 {
		m := p.newMarket(stop, width)
		m.scale(p.epsilon)
		if stop.Raised() {
			return Result{}
		}
		if !m.overflowed {
			defer m.drop()
			return p.result(m)
		}
	}
}

// An edge takes part if its ends' roles add up to both.
const (
	asBidder uint8 = 1
	asObject uint8 = 4
)

// roles gives no role to a vertex without capacity.
func (p *problem) roles() []uint8 {
	role := make([]uint8, len(p.Capacity))
	for v, capacity := range p.Capacity {
		if capacity > 0 && p.bids[v] {
			role[v] = asBidder
		} else if capacity > 0 {
			role[v] = asObject
		}
	}
	return role
}

func (p problem) newMarket(stop *interrupt.Flag, width int) *market {
	n := len(p.Capacity)
	role, degree := p.roles(), make([]uint32, n)
	lightest, heaviest := math.MaxFloat64, -math.MaxFloat64
	for _, e := range p.Edges {
		e = p.renumbered(e)
		if role[e.U]+role[e.V] != asBidder+asObject || stop.Raised() {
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

	m := &market{
		stop:        stop,
		bidsForward: p.bids,
		vertices:    memory.Make[vertex](n),
		price:       memory.Make[int64](n),
		held:        make([]bool, len(p.Edges)),
		inGroup:     make([]bool, n),
	}
	m.layOut(p, degree)
	if len(m.bidders.members) == 0 {
		return m
	}
	m.grid = newGrid(max(-lightest, heaviest), min(len(m.bidders.members), len(m.objects.members)), width)

	joined := int64(0)
	for i, e := range p.Edges {
		if stop.Raised() {
			return m
		}
		if e = p.renumbered(e); role[e.U]+role[e.V] == asBidder+asObject {
			if role[e.U] == asObject {
				e.U, e.V = e.V, e.U
			}
			w := m.grid.weight(e.W)
			joined |= w
			m.giveBack(e.U, arc{w, e.V, int32(i)})
		}
	}

	m.spread = m.grid.weight(heaviest)
	if p.mustFill {
		m.spread -= m.grid.weight(lightest)
		m.bidders.floor = noFloor
	}
	m.increment = m.spread / coldShare
	m.grid = m.grid.fitted(joined)
	if m.hasManySeats() && lightest < heaviest {
		m.smooth()
	} else if p.start.Price != nil {
		p.takeGuess(m)
	}
	return m
}

// takeGuess starts the objects from the start's prices, with an increment that suits how wrong they are.
func (p problem) takeGuess(m *market) {
	guess, most := p.start.Price, m.grid.value(priceLimit/4)
	for _, v := range m.objects.members {
		m.price[v] = m.grid.units(min(max(0, guess[v]), most))
	}

	wrong := 0.0
	for i, e := range p.Edges {
		e = p.renumbered(e)
		excess := e.W - guess[e.U] - guess[e.V]
		if p.start.Held != nil && p.start.Held[i] {
			excess = -excess
		}
		if excess > wrong && p.bids[e.U] != p.bids[e.V] {
			wrong = excess
		}
	}
	m.increment = min(m.spread/warmShare, m.grid.units(min(wrong, most))/coldShare)
}

func (p problem) result(m *market) Result {
	m.storeHolders()
	m.markHeld()
	result := Result{Held: m.held, Price: make([]float64, len(m.price))}
	for v, units := range m.price {
		result.Price[v] = m.grid.value(units)
	}

	// A vertex without capacity is full at any price, and needs one that covers its edges.
	if !slices.Contains(p.Capacity, 0) {
		return result
	}
	for _, e := range p.Edges {
		e = p.renumbered(e)
		if p.Capacity[e.U] > 0 {
			e.U, e.V = e.V, e.U
		}
		if p.Capacity[e.U] == 0 && p.bids[e.U] != p.bids[e.V] {
			result.Price[e.U] = max(result.Price[e.U], e.W-result.Price[e.V])
		}
	}
	return result
}
