package engine

import (
	"context"
	"errors"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/store/workdir"
)

// This file changes what a solve has reached: its matching, its proof and its core.

// LargestTotal leaves room for the sums of a few prices.
const LargestTotal = math.MaxFloat64 / 8

// Prove keeps a dual that has been checked against every edge, if its bound is the best so far or it
// settles the solve.
func Prove[T any](ctx context.Context, s *Solve, kind workdir.Kind[T], dual T, bound float64, settles bool) error {
	if s.Proof.Name != "" && !(bound < s.Proof.Bound) && !settles {
		return nil
	}
	s.Proof.Name = s.Name("proof")
	s.Proof.Bound = bound

	store := s.Store
	if s.Regions > 1 {
		store = store.OnDisk() // no stage reads it, and it would push the matching out of the cache
	}
	return PutResult(ctx, s, kind, store, s.Proof.Name, dual)
}

// Adopt makes m the current matching, as the outcome of a round.
func (s *Solve) Adopt(ctx context.Context, m graph.Matching, phase Phase) error {
	s.NoteMatching(m.Total(), phase)
	return PutResult(ctx, s, Matchings, s.Store, s.Matching.Name, m)
}

// NoteMatching is Adopt for a caller that stores the matching itself.
func (s *Solve) NoteMatching(weight float64, phase Phase) {
	s.Matching = Matching{Name: s.Name("matching-" + string(phase)), Weight: weight}
	s.Record.AddRound(phase, weight, s.Proof.Bound)
}

// PutResult is Put for a part of the result. Once that is proven, the driver is about to load it,
// so in the driver's own process it stays in memory.
func PutResult[T any](ctx context.Context, s *Solve, kind workdir.Kind[T], store workdir.Store, name string, value T) error {
	if !s.Store.Remote && !s.IsRegion() && s.Proven(s.state) && s.canHoldResult() {
		kind.Hold(s.Store, name, value)
		return nil
	}
	return kind.Put(ctx, store, name, value)
}

// mostHeld is the most edges that one worker can solve on, since the kernels number arcs in 32 bits.
const mostHeld = 2_000_000_000

var errTooManyHeld = errors.New("one worker would have to hold more than 2,000,000,000 edges, which is the limit")

// SetCore replaces the core.
func (s *Solve) SetCore(ctx context.Context, edges []graph.Edge) error {
	if len(edges) > mostHeld {
		return errTooManyHeld
	}
	s.Core.Name = s.Name("core")
	s.Core.Edges = len(edges)
	return Cores.Put(ctx, s.Store, s.Core.Name, edges)
}
