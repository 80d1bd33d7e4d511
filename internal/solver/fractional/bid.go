package fractional

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
)

// Bids are computed a batch at a time against frozen prices and then applied in order, so
// the result does not depend on the number of cores.
const (
	batchSize = 16384
	grain     = 512
)

// bid holds a bidder's two best net values. A bidder whose best is 0 stays single.
type bid struct {
	object, best, second, w int32
	oldPrice                int32 // the object's when the bid was accepted, or refused
}

const refused = -1

func increment(w int32, shift uint) int32 { return max(1, w>>(shift&31)) }

// phase brings every assigned edge within its increment of tight, and places or prices out
// nearly every single vertex: first the bidders, then, with the roles swapped, the objects.
func (m *market) phase(ctx context.Context, shift uint, first bool) error {
	m.eachVertex(func(lo, hi int) { m.release(lo, hi, shift) })
	for side := range 2 {
		queue := m.queue[0][:0]
		for v, held := range m.holds[side] {
			if held.partner == graph.Free && (m.value[side][v] > 0 || first && side == 0) {
				queue = append(queue, int32(v))
			}
		}
		if err := m.runAuction(ctx, side, queue, shift); err != nil {
			return err
		}
		m.mirror(side)
	}
	return nil
}

func (m *market) eachVertex(do func(lo, hi int)) { parallel.Ranges(len(m.value[0]), 1<<14, do) }

// release frees the bidders in a range whose edge has more slack than its increment.
func (m *market) release(lo, hi int, shift uint) {
	for v := lo; v < hi; v++ {
		held := m.holds[0][v]
		if held.partner != graph.Free && m.value[0][v]-held.w+m.value[1][held.partner] > increment(held.w, shift) {
			m.holds[0][v].partner = graph.Free
			m.holds[1][held.partner].partner = graph.Free
		}
	}
}

// mirror brings the bidders' side of the assignment up to date, since bids record only the objects'.
func (m *market) mirror(side int) {
	bidders, objects := m.holds[side], m.holds[1-side]
	m.eachVertex(func(lo, hi int) {
		for v := lo; v < hi; v++ {
			bidders[v].partner = graph.Free
		}
	})
	m.eachVertex(func(lo, hi int) {
		for object := lo; object < hi; object++ {
			if held := objects[object]; held.partner != graph.Free {
				bidders[held.partner] = assignment{int32(object), held.w}
			}
		}
	})
}

// runAuction lets the queue bid, round by round, until those who are left are worth
// less than the slack that the increments leave anyway.
func (m *market) runAuction(ctx context.Context, side int, queue []int32, shift uint) error {
	next, tolerated := m.queue[1][:0], int64(-1)
	for len(queue) > 0 {
		m.waiting = 0
		var err error
		if next, err = m.bidOnce(ctx, side, queue, shift, next); err != nil {
			return err
		}
		if tolerated < 0 {
			tolerated = m.totalValue() >> (shift + 1)
		}
		if m.waiting <= tolerated {
			break
		}
		m.sort(next)
		queue, next = next, queue[:0]
	}
	return nil
}

// bidOnce gives each of a queue's vertices one bid, and appends to next those who were outbid or
// displaced. Bids read only prices, so one batch's objects change hands while the next is computed.
func (m *market) bidOnce(ctx context.Context, side int, queue []int32, shift uint, next []int32) ([]int32, error) {
	var last []int32
	for batch := range slices.Chunk(queue, batchSize) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		bids, earlier := m.bids[0][:len(batch)], m.bids[1][:len(last)]
		parallel.Each(1+(len(batch)+grain-1)/grain, parallel.Workers(), func(_, task int) {
			if task == 0 {
				next = m.assignObjects(side, last, earlier, shift, next)
				return
			}
			lo, hi := (task-1)*grain, min(len(batch), task*grain)
			m.computeBids(side, batch[lo:hi], bids[lo:hi])
		})
		raisePrices(m.value[1-side], bids, shift)

		last = batch
		m.bids[0], m.bids[1] = m.bids[1], m.bids[0]
	}
	return m.assignObjects(side, last, m.bids[1][:len(last)], shift, next), nil
}

func (m *market) totalValue() int64 {
	var total atomic.Int64
	m.eachVertex(func(lo, hi int) {
		sum := int64(0)
		for v := lo; v < hi; v++ {
			sum += int64(m.value[0][v]) + int64(m.value[1][v])
		}
		total.Add(sum)
	})
	return total.Load()
}

// sort orders a long queue, so that its bids walk through memory in one direction.
func (m *market) sort(queue []int32) {
	if len(queue) < len(m.marks)/4 {
		return
	}
	for _, v := range queue {
		m.marks[v/64] |= 1 << (v & 63)
	}
	queue = queue[:0]
	for i, word := range m.marks {
		for m.marks[i] = 0; word != 0; word &= word - 1 {
			queue = append(queue, int32(64*i+bits.TrailingZeros64(word)))
		}
	}
}

func (m *market) computeBids(side int, bidders []int32, bids []bid) {
	price := m.value[1-side]
	var spans [grain][2]uint32
	for i, v := range bidders {
		spans[i] = [2]uint32{m.start[v], m.start[v+1]}
	}
	arcsOf := func(i int) []arc { return m.arcs[spans[i][0]:spans[i][1]] }

	// A bidder's arcs are fetched two leads ahead, and the prices at their ends one.
	const lead = 8
	far := len(price) >= prefetch.Far
	for i := -2 * lead; i < len(bidders); i++ {
		if next := i + 2*lead; next < len(bidders) {
			prefetch.Range(arcsOf(next))
		}
		if next := i + lead; far && next >= 0 && next < len(bidders) {
			arcs := arcsOf(next)
			prefetch.Targets(price, arcs[:min(len(arcs), 64)])
		}
		if i >= 0 {
			bids[i].choose(arcsOf(i), price, (uint32(bidders[i])+m.salt)*0x9e3779b1)
		}
	}
}

// choose writes field by field. Copying a whole bid would wait for those writes, and so for the prices.
func (b *bid) choose(arcs []arc, price []int32, salt uint32) {
	salt ^= salt >> 15
	best, second := bestTwo(arcs, price, salt)
	isWanted := int32(-(best >> 32) >> 63) // all ones or zero
	b.object = int32(uint32(best)^salt) & isWanted
	b.best = int32(best >> 32)
	b.second = int32(second >> 32)
	b.w = (b.best + price[b.object]) & isWanted
}

// bestTwo puts the net value and the salted object in one word, so that the two best need no
// branch and each bidder breaks ties in its own way. It is not inlined, because the compiler
// turns a maximum into a branch once it sees that an address depends on it.
//
//go:noinline
func bestTwo(arcs []arc, price []int32, salt uint32) (best, second int64) {
	for _, a := range arcs {
		offer := int64(a.w-price[a.to])<<32 | int64(uint32(a.to)^salt)
		second = max(second, min(best, offer))
		best = max(best, offer)
	}
	return best, second
}

// raisePrices accepts each bid in turn, unless an earlier one of its batch has spoiled the choice.
func raisePrices(price []int32, bids []bid, shift uint) {
	for i := range bids {
		if i%prefetch.Step == 0 {
			prefetch.Claim(price, prefetch.Ahead(bids, i))
		}
		b := &bids[i]
		b.oldPrice = refused
		if old := price[b.object]; b.w-old >= max(1, b.second) {
			b.oldPrice = old
			price[b.object] = b.w - b.second + increment(b.w, shift)
		}
	}
}

// assignObjects gives the accepted bidders their objects, and appends to next those who must bid again.
func (m *market) assignObjects(side int, bidders []int32, bids []bid, shift uint, next []int32) []int32 {
	profit, heldBy := m.value[side], m.holds[1-side]
	waiting, worth := len(next), int64(0)
	next = next[:cap(next)]
	for i, v := range bidders {
		if i%prefetch.Step == 0 {
			prefetch.Claim(heldBy, prefetch.Ahead(bids, i))
			prefetch.Claim(profit, prefetch.Ahead(bidders, i))
		}
		switch b := &bids[i]; {
		case b.best == 0:
			profit[v] = 0
		case b.oldPrice == refused:
			profit[v], next[waiting] = b.best, v
			waiting++
			worth += int64(b.best)
		default:
			rival := heldBy[b.object]
			isHeld := int32(uint32(^rival.partner) >> 31) // unless that is Free
			next[waiting] = rival.partner
			waiting += int(isHeld)
			worth += int64(isHeld * (rival.w + increment(rival.w, shift) - b.oldPrice)) // its profit, without a cache miss
			profit[v] = b.second
			heldBy[b.object] = assignment{v, b.w}
		}
	}
	m.waiting += worth
	return next[:waiting]
}
