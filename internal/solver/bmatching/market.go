package bmatching

import (
	"math"

	"example.com/augmatch/internal/kernel/interrupt"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/memory"
)

// This file holds the state of the auction.

// priceLimit keeps sums of a few prices inside an int64.
const (
	priceLimit = 1 << 61
	noFloor    = math.MinInt64 / 8 * 7
)

// arc is an edge that its bidder does not hold.
type arc struct {
	w        int64
	to, edge int32
}

// seat is a held edge, seen from its object. Its weight is divided between the two ends, and
// neither's share is below its price.
type seat struct {
	share int64 // the object's
	arc         // to the bidder
}

// order is how a bidder's arcs are arranged.
type order uint8

const (
	bestInFront order = iota
	inHeap
	awaitsHeap
)

// vertex takes half a cache line.
type vertex struct {
	ceiling    int64  // on the net value of the arcs behind the front
	first, end uint32 // a bidder's arcs
	seats      uint32 // where an object's seats start; they form a heap, least share first
	held, most int32
	behind     uint16 // how many arcs are not in front
	order      order
	bids       uint8 // in this phase, counted up to manyBids
}

func (v *vertex) usesHeap() bool { return v.order != bestInFront }

// forgetOrder notes that the arcs were moved, or that prices fell.
func (v *vertex) forgetOrder() {
	v.ceiling, v.behind = unknown, 0
	if v.usesHeap() {
		v.order = awaitsHeap
	}
}

// side is one side of the market. The two swap roles.
type side struct {
	members []int32
	edges   int
	anyHeap bool
	floor   int64 // the least price

	arcs []arc   // nil until the side first bids
	keys []int64 // beside arcs: each one's net value when its heap last looked

	seats     []seat
	contested int // the seats of the members that have more edges than seats
}

type market struct {
	stop   *interrupt.Flag
	grid   grid
	spread int64 // of the weights, staying single included if that is allowed

	bidders, objects side
	bidsForward      []bool // by vertex: it bids in the forward auction
	reversed         bool
	vertices         []vertex
	price            []int64
	anyShared        bool // a vertex has several seats
	overflowed       bool

	increment int64 // the most by which an edge that is not held may exceed its ends' prices
	patience  int   // if not 0, the increment is a guess, and grows each time that so many bids were not enough

	queue, nextQueue []pendingBid
	bids             int // in this phase, at this increment
	chainBids        int // since the last search
	searchAfter      int // how many of those start a search
	search           search

	// Where every vertex has one seat, these stand in for the seats from phase to phase.
	hasHolders bool
	holders    []holder // by object
	unseated   []holder

	// Scratch.
	held    []bool // by edge; all false between uses
	inGroup []bool // by vertex; likewise
	won     []arc
	values  [mostScanned]int64
	group   [prefetch.Group]int32
	choices [prefetch.Group]choice
	stale   [prefetch.Group]int32
}

// layOut gives each vertex that has edges its side, and its place among that side's arcs and seats.
func (m *market) layOut(p problem, degree []uint32) {
	for v, count := range degree {
		own := &m.objects
		if p.bids[v] {
			own = &m.bidders
		}
		if count > 0 {
			own.members = append(own.members, int32(v))
		}
	}

	for _, own := range []*side{&m.bidders, &m.objects} {
		seats := uint32(0)
		for _, v := range own.members {
			next := vertex{ceiling: unknown, seats: seats, most: p.Capacity[v]}
			next.first = uint32(own.edges) + degree[v]
			if needsHeap(degree[v], next.most) {
				next.order, next.first = awaitsHeap, uint32(own.edges)
				own.anyHeap = true
			}
			next.end = next.first
			m.vertices[v] = next
			m.anyShared = m.anyShared || next.most > 1

			own.edges += int(degree[v])
			seats += min(uint32(next.most), degree[v])
			if uint32(next.most) < degree[v] {
				own.contested += int(next.most)
			}
		}
		own.seats = memory.Make[seat](int(seats) + 1) // one to spare, for prefetching
	}
	m.bidders.makeArcs()
}

// drop ends the life of the market's long arrays.
func (m *market) drop() {
	arrays := *m
	*m = market{}
	memory.Drop(arrays.vertices)
	memory.Drop(arrays.price)
	memory.Drop(arrays.holders)
	for _, own := range []side{arrays.bidders, arrays.objects} {
		memory.Drop(own.seats)
		memory.Drop(own.arcs)
	}
}

func (s *side) makeArcs() {
	s.arcs = memory.Make[arc](s.edges + 1) // one to spare, for prefetching
	if s.anyHeap {
		s.keys = make([]int64, s.edges)
	}
}

func (m *market) arcsOf(u int32) []arc { return m.bidders.arcs[m.vertices[u].first:m.vertices[u].end] }

func (m *market) seatsOf(v int32) []seat {
	return m.objects.seats[m.vertices[v].seats:][:m.vertices[v].held]
}

func (m *market) isBidder(v int32) bool { return m.bidsForward[v] != m.reversed }

func (m *market) hasRoom(v int32) bool { return m.vertices[v].held < m.vertices[v].most }

// giveBack adds an arc to a bidder's: in front, or after its heap.
func (m *market) giveBack(u int32, a arc) {
	bidder := &m.vertices[u]
	if bidder.usesHeap() {
		m.bidders.arcs[bidder.end] = a
		bidder.end++
		return
	}
	bidder.first--
	m.bidders.arcs[bidder.first] = a
}

// remove takes any arc from a bidder, at the cost of their order.
func (m *market) remove(u int32, at uint32) arc {
	bidder, arcs := &m.vertices[u], m.bidders.arcs
	removed := arcs[at]
	if bidder.usesHeap() {
		bidder.end--
		arcs[at] = arcs[bidder.end]
	} else {
		arcs[at] = arcs[bidder.first]
		bidder.first++
	}
	bidder.forgetOrder()
	return removed
}
