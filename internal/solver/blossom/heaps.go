package blossom

import "example.com/augmatch/internal/kernel/minheap"

// candidate is an edge from an outer vertex into a group. Its key leaves out the group's
// offset, so the order survives the group's time in a tree.
type candidate = minheap.Item[weightedLink]

type weightedLink struct {
	w int64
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

// push reports whether the edge is the new least candidate.
func (p *heapPool) push(heap int32, key int64, edge weightedLink) bool {
	isLeast := len(p.heaps[heap]) == 0 || key < p.heaps[heap][0].Key
	p.heaps[heap] = minheap.Push(p.heaps[heap], candidate{Key: key, Value: edge})
	p.size++
	return isLeast
}

func (p *heapPool) pop(heap int32) {
	p.heaps[heap] = minheap.Pop(p.heaps[heap])
	p.size--
}
