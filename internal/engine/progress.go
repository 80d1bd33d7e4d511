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
	if !s.NoteProof(s.Name("proof"), bound, settles) {
		return nil
	}
	return putResult(ctx, s, kind, s.Proof.Name, dual)
}

// NoteProof is Prove for a dual that is stored already. It reports whether that is kept.
func (s *Solve) NoteProof(name string, bound float64, settles bool) bool {
	if s.Proof.Name != "" && !(bound < s.Proof.Bound) && !settles {
		return false
	}
	s.Proof.Name = name
	s.Proof.Bound = bound
	return true
}

// Adopt makes m the current matching, as the outcome of a round.
func (s *Solve) Adopt(ctx context.Context, m graph.Matching, phase Phase) error {
	s.NoteMatching(s.Name("matching-"+string(phase)), m.Total(), phase)
	return putResult(ctx, s, Matchings, s.Matching.Name, m)
}

// NoteMatching is Adopt for a matching that is stored already.
func (s *Solve) NoteMatching(name string, weight float64, phase Phase) {
	s.Matching = Matching{Name: name, Weight: weight}
	s.Record.AddRound(phase, weight, s.Proof.Bound)
}

// putResult is Put for a part of the result. Once that is proven, the driver is about to load it,
// so in the driver's own process it stays in memory.
func putResult[T any](ctx context.Context, s *Solve, kind workdir.Kind[T], name string, value T) error {
	if !s.Store.Remote && !s.IsRegion() && s.Proven(s.state) && s.canHoldResult() {
		kind.Hold(s.Store, name, value)
		return nil
	}
	return kind.Put(ctx, s.Store, name, value)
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
