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
	buckets [64][]event // by the highest bit in which the time differs from last
	head    int         // the next event in buckets[0]
	last    int64
	size    int // events that take up memory
}

func (q *eventQueue) reset(now int64) {
	for i := range q.buckets {
		q.buckets[i] = q.buckets[i][:0]
	}
	q.head, q.last, q.size = 0, now, 0
}

func (q *eventQueue) push(e event) {
	bucket := &q.buckets[bits.Len64(uint64(e.time^q.last))&63]
	*bucket = append(*bucket, e)
	q.size++
}

func (q *eventQueue) pop() (event, bool) {
	if q.head == len(q.buckets[0]) && !q.advance() {
		return event{}, false
	}
	q.head++
	return q.buckets[0][q.head-1], true
}

func (q *eventQueue) advance() bool {
	q.size -= q.head
	q.buckets[0], q.head = q.buckets[0][:0], 0
	if q.size == 0 {
		return false
	}
	i := 1
	for len(q.buckets[i]) == 0 {
		i++
	}
	events := q.buckets[i]
	q.buckets[i], q.last = events[:0], math.MaxInt64
	q.size -= len(events)
	for _, e := range events {
		q.last = min(q.last, e.time)
	}
	for _, e := range events {
		q.push(e)
	}
	return true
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
