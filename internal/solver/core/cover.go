package core

import (
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/solver/dual"
)

// This file makes certificates cover edges.

// Uncovered returns those of edges that c does not cover.
func Uncovered(c dual.Certificate, edges []graph.Edge) []graph.Edge {
	cover := dual.NewCover(c)
	return sieve.Select(edges, func(run []graph.Edge) (chosen uint64) {
		for i, e := range run {
			if i%prefetch.Step == 0 {
				prefetch.Ends(c.Price, prefetch.Ahead(run, i))
			}
			if cover.OverPrices(e) > 0 && cover.Excess(e) > 0 {
				chosen |= 1 << (i % sieve.Run)
			}
		}
		return chosen
	})
}

// Cover raises c's prices, in place, until they cover the edges. It returns by how much in all.
func Cover(c dual.Certificate, edges []graph.Edge) (raised float64) {
	uncovered := Uncovered(c, edges)
	if len(uncovered) == 0 {
		return 0
	}
	cover := dual.NewCover(c)
	for _, e := range uncovered {
		if excess := cover.Excess(e); excess > 0 {
			c.Price[e.U] += halfOf(excess)
			c.Price[e.V] += halfOf(excess)
			raised += excess
		}
	}
	return raised
}

// halfOf never rounds down, as half a denormal may.
func halfOf(x float64) float64 { return max(x/2, x-x/2) }

// Repair returns c with each price raised by half the vertex's shortfall, which covers every edge.
// An empty certificate stands for prices of zero.
func Repair(c dual.Certificate, shortfall []float64) dual.Certificate {
	price := memory.Make[float64](len(shortfall))
	copy(price, c.Price)
	parallel.Ranges(len(price), 1<<16, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			price[v] += halfOf(shortfall[v])
		}
	})
	c.Price = price
	return c
}

// Heaviest raises each vertex's entry to the weight of its heaviest edge, which is its
// shortfall under prices of zero.
func Heaviest(heaviest []float64, edges []graph.Edge) {
	// Bits order as non-negative floats do, and their maximum needs no branch.
	for _, e := range edges {
		bits := math.Float64bits(e.W)
		heaviest[e.U] = math.Float64frombits(max(bits, math.Float64bits(heaviest[e.U])))
		heaviest[e.V] = math.Float64frombits(max(bits, math.Float64bits(heaviest[e.V])))
	}
}

// HeaviestEdges returns the weight of each vertex's heaviest edge, rounded up to the high half of its
// float. That halves the memory in which it jumps about. Two cores take half the edges each.
func HeaviestEdges(n int, edges []graph.Edge) []float64 {
	halves := memory.Make[uint32](2 * n)
	parallel.Each(2, parallel.Workers(), func(_, half int) {
		lo, hi := parallel.Share(len(edges), half, 2)
		raiseHighHalves(halves[half*n:][:n], edges[lo:hi])
	})

	heaviest := memory.Make[float64](n)
	parallel.Ranges(n, 1<<16, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			heaviest[v] = math.Float64frombits(uint64(max(halves[v], halves[n+v])) << 32)
		}
	})
	memory.Drop(halves)
	return heaviest
}

func raiseHighHalves(heaviest []uint32, edges []graph.Edge) {
	for i, e := range edges {
		if i%prefetch.Step == 0 {
			prefetch.Ends(heaviest, prefetch.Ahead(edges, i))
		}
		high := uint32((math.Float64bits(e.W) + math.MaxUint32) >> 32)
		heaviest[e.U] = max(heaviest[e.U], high)
		heaviest[e.V] = max(heaviest[e.V], high)
	}
}
