package blossom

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

	used   []int32 // since all were last emptied
	isUsed []bool
}

func (p *heapPool) reset() {
	p.emptyAll()
	p.spare = p.spare[:0]
	for heap := range p.heaps {
		p.spare = append(p.spare, int32(heap))
	}
}

func (p *heapPool) emptyAll() {
	for _, heap := range p.used {
		p.empty(heap)
		p.isUsed[heap] = false
	}
	p.used = p.used[:0]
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
	p.isUsed = append(p.isUsed, false)
	return int32(len(p.heaps) - 1)
}

func (p *heapPool) release(heap int32) {
	p.empty(heap)
	p.spare = append(p.spare, heap)
}

// push reports whether c is the new least candidate.
func (p *heapPool) push(heap int32, c candidate) bool {
	if len(p.heaps[heap]) == 0 && !p.isUsed[heap] {
		p.isUsed[heap] = true
		p.used = append(p.used, heap)
	}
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
