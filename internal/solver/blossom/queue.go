package blossom

import (
	"math"
	"math/bits"
)

// Events that are not about one arc.
const (
	priceReachesZero uint32 = math.MaxUint32 - iota
	valueReachesZero
	heapIsDue
)

type event struct {
	vertex int32
	arc    uint32 // an arc of vertex, or one of the constants above
	time   int64
}

// eventQueue is a radix heap. Most events go stale long before they are due, and here they
// cost one append. Events of one moment leave in the order they came, so that on tied
// weights the trees grow breadth-first.
type eventQueue struct {
	buckets [64]bucket // by the highest bit in which the time differs from last
	filled  uint64     // a bit for each bucket that may hold events
	head    int        // the next event in the first page of buckets[0]
	spare   *page
	last    int64
	size    int

	// A page's worth of events is put in soon shortly before they are due, for the caller to fetch
	// what they refer to, and to empty it.
	soon      []event
	announced int64 // the events before this time have been there
}

// bucket is a list of pages. All buckets share the spare ones, since each in turn holds most events.
type bucket struct {
	first, end *page
	earliest   int64
}

type page struct {
	next   *page
	count  int
	events [127]event
}

func (q *eventQueue) reset(now int64) {
	for i := range q.buckets {
		for b := &q.buckets[i]; b.first != nil; {
			q.dropFirst(b)
		}
	}
	q.filled, q.head, q.size = 0, 0, 0
	q.last, q.announced = now, now
}

func (q *eventQueue) dropFirst(b *bucket) {
	p := b.first
	b.first = p.next
	if b.first == nil {
		b.end = nil
	}
	p.next = q.spare
	q.spare = p
}

func (q *eventQueue) push(e event) {
	i := bits.Len64(uint64(e.time^q.last)) & 63
	b := &q.buckets[i]
	if b.end == nil || b.end.count == len(b.end.events) {
		q.addPage(i)
	}
	b.end.events[b.end.count] = e
	b.end.count++
	b.earliest = min(b.earliest, e.time)
	q.size++
}

func (q *eventQueue) addPage(i int) {
	p := q.spare
	if p == nil {
		p = new(page)
	}
	q.spare = p.next
	p.next, p.count = nil, 0

	b := &q.buckets[i]
	if b.end == nil {
		*b = bucket{first: p, earliest: math.MaxInt64}
		q.filled |= 1 << i
	} else {
		b.end.next = p
	}
	b.end = p
}

func (q *eventQueue) pop() (event, bool) {
	if q.size == 0 {
		return event{}, false
	}
	now := &q.buckets[0]
	if now.first == nil {
		q.advance()
	}
	if q.head == 0 && q.last >= q.announced {
		q.soon = append(q.soon, now.first.events[:now.first.count]...)
	}
	e := now.first.events[q.head]
	q.size--
	q.head++
	if q.head == now.first.count {
		q.dropFirst(now)
		q.head = 0
	}
	return e, true
}

// advance moves on to the earliest time, and distributes its bucket among the lower ones.
func (q *eventQueue) advance() {
	i := bits.TrailingZeros64(q.filled &^ 1)
	q.filled &^= 1 << i
	b := &q.buckets[i]
	q.last = b.earliest
	if b.first == b.end && q.last >= q.announced {
		q.soon = append(q.soon, b.first.events[:b.first.count]...)
		q.announced = q.last | (1<<(i-1) - 1) + 1
	}
	for b.first != nil {
		q.size -= b.first.count
		for _, e := range b.first.events[:b.first.count] {
			q.push(e)
		}
		q.dropFirst(b)
	}
}
