package auction

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/parallel"
)

// Bids are computed a batch at a time against frozen prices and then applied in order, so
// the result does not depend on the number of cores.
const (
	batchSize = 16384
	grain     = 1024
)

// bid holds a bidder's two best net values. A bidder with best ≤ 0 stays single.
type bid struct{ object, best, second, w int32 }

func increment(w int32, shift uint) int32 { return max(1, w>>shift) }

// phase brings every assigned edge within its increment of tight, and places or prices out
// nearly every single vertex: first the bidders, then, with the roles swapped, the objects.
func (m *market) phase(ctx context.Context, shift uint, first bool) error {
	for side := range 2 {
		queue := m.queue[0][:0]
		own, other := m.value[side], m.value[1-side]
		for v, held := range m.holds[side] {
			if held.partner == graph.Free {
				if own[v] > 0 || first && side == 0 {
					queue = append(queue, int32(v))
				}
			} else if side == 0 && own[v]-held.w+other[held.partner] > increment(held.w, shift) {
				queue = append(queue, int32(v))
			}
		}
		if err := m.settle(ctx, side, queue, shift); err != nil {
			return err
		}
	}
	return nil
}

// settle lets the queue bid, generation by generation, until those who are left are worth
// less than the slack that the increments leave anyway.
func (m *market) settle(ctx context.Context, side int, queue []int32, shift uint) error {
	next, tolerated := m.queue[1][:0], int64(-1)
	for len(queue) > 0 {
		for lo := 0; lo < len(queue); lo += batchSize {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			batch := queue[lo:min(len(queue), lo+batchSize)]
			if len(batch) < 2*grain {
				m.computeBids(side, batch, m.bids)
			} else {
				parallel.Ranges(len(batch), grain, func(lo, hi int) { m.computeBids(side, batch[lo:hi], m.bids[lo:hi]) })
			}
			next = m.applyBids(side, batch, shift, next)
		}
		if tolerated < 0 {
			tolerated = 0
			for v, value := range m.value[0] {
				tolerated += int64(value) + int64(m.value[1][v])
			}
			tolerated >>= shift + 1
		}
		waiting := int64(0)
		for _, v := range next {
			waiting += int64(m.value[side][v])
		}
		if waiting <= tolerated {
			break
		}
		queue, next = next, queue[:0]
	}
	return nil
}

func (m *market) computeBids(side int, bidders []int32, bids []bid) {
	price := m.value[1-side]
	for i, v := range bidders {
		// The net value and the salted object share one word, so that the two best come
		// from branch-free arithmetic and each bidder breaks ties in its own way.
		salt := (uint32(v) + m.salt) * 0x9e3779b1
		salt ^= salt >> 15
		var best, second int64
		for _, a := range m.arcs[m.start[v]:m.start[v+1]] {
			offer := int64(a.w-price[a.to])<<32 | int64(uint32(a.to)^salt)
			second = max(second, min(best, offer))
			best = max(best, offer)
		}
		b := bid{object: int32(uint32(best) ^ salt), best: int32(best >> 32), second: int32(second >> 32)}
		if b.best > 0 {
			b.w = b.best + price[b.object]
		}
		bids[i] = b
	}
}

// applyBids appends to next the bidders who were outbid or displaced.
func (m *market) applyBids(side int, bidders []int32, shift uint, next []int32) []int32 {
	profit, price := m.value[side], m.value[1-side]
	holds, heldBy := m.holds[side], m.holds[1-side]
	for i, v := range bidders {
		b := m.bids[i]
		profit[v] = b.best
		if held := holds[v]; held.partner != graph.Free {
			if b.best-held.w+price[held.partner] <= increment(held.w, shift) {
				continue
			}
			holds[v].partner, heldBy[held.partner].partner = graph.Free, graph.Free
		}
		if b.best == 0 {
			continue
		}
		if b.w-price[b.object] < max(1, b.second) {
			next = append(next, v) // an earlier bid of this batch spoiled the choice
			continue
		}
		if rival := heldBy[b.object].partner; rival != graph.Free {
			holds[rival].partner = graph.Free
			if profit[rival] > 0 {
				next = append(next, rival)
			}
		}
		profit[v], price[b.object] = b.second, b.w-b.second+increment(b.w, shift)
		holds[v], heldBy[b.object] = holding{b.object, b.w}, holding{v, b.w}
	}
	return next
}
