// Package blossom is the exact solver: Edmonds' primal-dual algorithm for maximum-weight
// matching in general graphs.
//
//	primal: max Σ w(e)·x(e)  with  x(δ(v)) ≤ 1,  x(E(B)) ≤ ⌊|B|/2⌋ for odd B,  x ≥ 0
//	dual:   min Σ y(v) + Σ z(B)·⌊|B|/2⌋  with  y(u) + y(v) + Σ z(B ∋ u, v) ≥ w(uv),  y, z ≥ 0
//
// An alternating tree grows from every free vertex with y > 0. All trees share one clock:
// as it runs, outer prices fall and inner prices rise, and a queue holds the moment at
// which each constraint turns tight. An augmentation dissolves only its own trees.
// Where free vertices are many, most are first taken in small batches.
//
// Between augmentations a vertex turns outer once, and changes group O(log n) times, since
// only the smaller parts of a blossom are relabelled when it shrinks or expands. Each of
// these costs a scan of its edges with a push onto a radix heap or a blossom's own heap.
// There are at most n augmentations, so on word-sized weights the time is O(nm log n).
// Nothing recurses.
//
// Arithmetic is in 64-bit integers: see grid for what that means for fractions.
package blossom

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/interrupt"
	"example.com/augmatch/internal/solver/dual"
)

// Start is a guess at the answer. Any guess is safe, and a good one saves most of the work.
type Start struct {
	Price []float64 // by vertex; may be nil
	Mate  []int32   // by vertex; may be nil
}

// Solve returns a heaviest matching among n vertices and the certificate that proves it.
// Edges must be free of loops and have positive, finite weights.
func Solve(ctx context.Context, n int, edges []graph.Edge, start Start) (graph.Matching, dual.Certificate, error) {
	return new(Solver).Solve(ctx, n, edges, start)
}

// Solve is the function Solve, reusing the memory of earlier calls.
func (s *Solver) Solve(ctx context.Context, n int, edges []graph.Edge, start Start) (graph.Matching, dual.Certificate, error) {
	heaviest := 0.0
	for _, e := range edges {
		heaviest = max(heaviest, e.W)
	}
	s.stop = interrupt.Watch(ctx)
	defer s.stop.Close()
	if err := s.solve(ctx, n, edges, newGrid(edges, heaviest), 0, start); err != nil {
		return graph.Matching{}, dual.Certificate{}, err
	}
	matching, certificate := s.extract(edges)
	return matching, certificate, ctx.Err()
}
