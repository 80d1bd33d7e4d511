package blossom

import (
	"math"
	"math/bits"
	"slices"
)

// Events that are not about one arc.
const (
	priceReachesZero uint32 = math.MaxUint32 - iota
	valueReachesZero
	heapIsDue
)

type event struct {
	time   int64
	vertex int32
	arc    uint32 // an arc of vertex, or one of the constants above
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
	q.filled, q.head, q.last, q.size = 0, 0, now, 0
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
	e := now.first.events[q.head]
	q.size--
	q.head++
	if q.head == now.first.count {
		q.dropFirst(now)
		q.head = 0
	}
	return e, true
}

// advance moves on to the earliest time, and deals its bucket out among the lower ones.
func (q *eventQueue) advance() {
	i := bits.TrailingZeros64(q.filled &^ 1)
	q.filled &^= 1 << i
	b := &q.buckets[i]
	q.last = b.earliest
	for b.first != nil {
		q.size -= b.first.count
		for _, e := range b.first.events[:b.first.count] {
			q.push(e)
		}
		q.dropFirst(b)
	}
}

// candidate is an edge from an outer vertex into a group. Its key leaves out the group's
// offset, so the order survives the group's time in a tree.
type candidate struct {
	key, w int64
	link
}

// heapPool holds binary heaps of candidates.
type heapPool struct {
	heaps [][]candidate
	spare []int32
	size  int
}

func (p *heapPool) reset() {
	p.emptyAll()
	p.spare = p.spare[:0]
	for heap := range p.heaps {
		p.spare = append(p.spare, int32(heap))
	}
}

func (p *heapPool) emptyAll() {
	for heap := range p.heaps {
		p.empty(int32(heap))
	}
}

func (p *heapPool) empty(heap int32) {
	p.size -= len(p.heaps[heap])
	p.heaps[heap] = p.heaps[heap][:0]
	if cap(p.heaps[heap]) > 1024 {
		p.heaps[heap] = nil // or in time every heap would be as large as the largest
	}
}

func (p *heapPool) take() int32 {
	if last := len(p.spare) - 1; last >= 0 {
		heap := p.spare[last]
		p.spare = p.spare[:last]
		return heap
	}
	p.heaps = append(p.heaps, nil)
	return int32(len(p.heaps) - 1)
}

func (p *heapPool) release(heap int32) {
	p.empty(heap)
	p.spare = append(p.spare, heap)
}

// push reports whether c is the new least candidate.
func (p *heapPool) push(heap int32, c candidate) bool {
	p.heaps[heap] = append(p.heaps[heap], c)
	p.size++
	h := p.heaps[heap]
	i := len(h) - 1
	for ; i > 0 && h[(i-1)/2].key > c.key; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = c
	return i == 0
}

func (p *heapPool) pop(heap int32) {
	h := p.heaps[heap]
	last := len(h) - 1
	moved, i := h[last], 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && h[child+1].key < h[child].key {
			child++
		}
		if h[child].key >= moved.key {
			break
		}
		h[i], i = h[child], child
	}
	h[i], p.heaps[heap] = moved, h[:last]
	p.size--
}

// treeLists records the groups that ever joined each tree, in one pool of list cells.
type treeLists struct {
	first []int32 // by root
	cells []treeCell
	spare int32
}

type treeCell struct{ group, next int32 }

func (t *treeLists) reset(n int) {
	t.first, t.cells, t.spare = sized(t.first, n), slices.Grow(t.cells[:0], n), none
	for root := range t.first {
		t.first[root] = none
	}
}

func (t *treeLists) add(root, group int32) {
	cell := t.spare
	if cell == none {
		cell, t.cells = int32(len(t.cells)), append(t.cells, treeCell{next: none})
	}
	t.spare = t.cells[cell].next
	t.cells[cell], t.first[root] = treeCell{group, t.first[root]}, cell
}

// remove takes one group off root's list, or returns none.
func (t *treeLists) remove(root int32) int32 {
	cell := t.first[root]
	if cell == none {
		return none
	}
	t.first[root], t.cells[cell].next, t.spare = t.cells[cell].next, t.spare, cell
	return t.cells[cell].group
}
