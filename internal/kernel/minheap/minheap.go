// Package minheap keeps binary heaps in slices. The key is a field and not a method, so that a
// comparison costs no call.
package minheap

import "example.com/augmatch/internal/kernel/sieve"

// Item is an entry of a heap, whose first item has the least key.
type Item[T comparable] struct {
	Key   int64
	Value T
}

// Push adds an item.
func Push[T comparable](heap []Item[T], item Item[T]) []Item[T] {
	heap = append(heap, item)
	at := len(heap) - 1
	for ; at > 0 && heap[(at-1)/2].Key > item.Key; at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at] = item
	return heap
}

// Pop removes the first item.
func Pop[T comparable](heap []Item[T]) []Item[T] {
	last := len(heap) - 1
	if last > 0 {
		ReplaceFirst(heap[:last], heap[last])
	}
	return heap[:last]
}

// ReplaceFirst removes the first item and adds another.
func ReplaceFirst[T comparable](heap []Item[T], item Item[T]) {
	at := 0
	for child := 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) {
			child += int(sieve.Bit(heap[child+1].Key < heap[child].Key)) // a branch would be a coin toss
		}
		if heap[child].Key >= item.Key {
			break
		}
		heap[at] = heap[child]
		at = child
	}
	heap[at] = item
}
