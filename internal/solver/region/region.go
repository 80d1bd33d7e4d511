// Package region divides a matching problem among regions of vertices, so that no worker holds
// more than a few numbers for each vertex of the whole graph.
//
//	Survey  finds each vertex's heaviest edge, for the first prices and pairs
//	Soften  moves the prices toward the best dual
//	Settle  makes them cover every edge
//	Hint    finds each vertex's edges of least slack
//	Draw    grows regions along the matching and the hints
//	Split   gives each region its edges, and turns the others into floors on the prices
//
// Any matchings of the regions make a matching of the graph. Any certificates of their weights
// less the floors, plus the floors, make a certificate of the graph. So the bound is feasible by
// construction, and regions are drawn anew each round to move the cuts.
//
// All but Draw work on one Adjacency at a time. They read the prices of all vertices, and give
// results only for that block's own, which are then put together by Ranges of vertices.
package region

import (
	"math"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/memory"
)

// Rough is a price to six digits: the high half of its float. The scans mostly wait for the prices
// that they look up, so those are kept small. No bound suffers, since share is exact for any prices.
type Rough uint32

func roughly(price float64) Rough { return Rough(math.Float64bits(price) >> 32) }

func (r Rough) price() float64 { return math.Float64frombits(uint64(r) << 32) }

// Roughen rounds prices down.
func Roughen(prices []float64) []Rough {
	rough := memory.Make[Rough](len(prices))
	parallel.Ranges(len(prices), 1<<16, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			rough[v] = roughly(prices[v])
		}
	})
	return rough
}

// Scanner runs the scans. It keeps its buffers from one block to the next. The zero value is ready.
type Scanner struct {
	// By vertex of the block.
	own     []Rough
	near    []spot
	mates   []int32
	loads   []uint8
	weighed []weighed

	// By edge, of its other end.
	prices []Rough
	far    []spot

	coarse []Coarse
	inner  []uint64
}

// lookUp returns the values of the given vertices. In a loop of their own the cache misses overlap.
func lookUp[T Rough | Coarse | spot | int32 | uint8](buffer, byVertex []T, vertices []int32) []T {
	if cap(buffer) < len(vertices) {
		buffer = make([]T, len(vertices), len(vertices)+len(vertices)/8)
	}
	buffer = buffer[:len(vertices)]
	for i, v := range vertices {
		if i%prefetch.Step == 0 {
			prefetch.Targets(byVertex, prefetch.Ahead(vertices, i))
		}
		buffer[i] = byVertex[v]
	}
	return buffer
}

// highest is a running maximum of numbers that are not negative, whose bits order as they do. It
// needs no branch, and stays in an integer register.
type highest uint64

func (h highest) with(x float64) highest { return max(h, highest(math.Float64bits(x))) }

func (h highest) value() float64 { return math.Float64frombits(uint64(h)) }

func heaviestOf(weights []float64) float64 {
	var heaviest highest
	for _, w := range weights {
		heaviest = heaviest.with(w)
	}
	return heaviest.value()
}

// share divides the weight of an edge between its ends u and v so that both keep the same slack,
// and returns the part of u. The two parts add up to w exactly: the greater is at least half of
// it, so the lesser is computed without rounding.
func share(w float64, own, other Rough, u, v int32) float64 {
	greater := min(math.Float64bits(w), math.Float64bits((w+math.Abs(own.price()-other.price()))/2))
	part := math.Float64bits(w - math.Float64frombits(greater))
	if int64(own)<<32+int64(v) > int64(other)<<32+int64(u) {
		part = greater
	}
	return math.Float64frombits(part)
}
