package engine

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/core"
)

// This file decides when a layered round runs, where it searches, and what follows it.

// hope is the bound that the solve will have if the claim holds.
func (s State) hope() float64 {
	if s.Unchecked {
		return min(s.Bound, s.ClaimBound)
	}
	return s.Bound
}

// RoundDue reports whether the step has a layered round.
func (j Job) RoundDue(s State) bool {
	if j.Method == Exact || s.Next != "" || s.Stop != "" || s.Optimal || j.outOfRounds(s) || j.meets(s.Weight, s.hope()) {
		return false
	}
	return j.Method == Paper || s.Claimant != byExact && (s.Guide != "" || j.Epsilon >= exactEpsilon)
}

// SpareCopies is how many copies a layer gets for each planned walk, beyond the walk's own edge.
const SpareCopies = 2

// Layers returns the most unmatched edges in a walk of this round. A guide's edges form
// simple paths with the matching, so long walks are cheap there. Elsewhere long walks crowd
// each other out, and are tried only when short ones gain little.
func (s State) Layers() int {
	if s.Guide != "" {
		return 64
	}
	return 8 << min(s.Stalls, 3)
}

// Wanted returns the core edges that this round should try, most promising first: the guide's,
// if there is a new one, and otherwise those with little slack, in a new order each round.
func (j Job) Wanted(ctx context.Context, s State) ([]graph.Edge, error) {
	l := loader{shelf: j.Shelf}
	edges := load(ctx, &l, cores, s.Core)
	order := core.Order{Price: load(ctx, &l, prices, s.Prices), First: load(ctx, &l, Mates, s.Guide), Seed: j.RoundSeed(s)}
	if s.Guide == "" {
		order.Limit, order.Noise = 0.5*float64(1+s.Stalls), 4+12*min(2, s.Stalls)
	}
	if l.err != nil {
		return nil, l.err
	}
	return core.BySlack(edges, order), nil
}

// Bound starts with small blocks, and tries large ones before the exact solver takes over.
// Below blockEpsilon even those seldom suffice.
const (
	smallBlocks  = 64
	largeBlocks  = 512
	blockEpsilon = 0.002
)

// paperPatience is how many rounds the paper's method may take to gain a thousandth.
const paperPatience = 32

// EndRound adopts the outcome of a layered round that built so many edge copies.
func (j Job) EndRound(ctx context.Context, s State, m graph.Matching, copies int) (State, error) {
	before, guided := s.Weight, s.Guide != ""
	s.Guide = ""
	s.Hold(s.CoreEdges + copies)
	s, err := j.adopt(ctx, s, m, PhaseLayered)
	if j.Method == Paper {
		if earlier := len(s.Rounds) - 1 - paperPatience; earlier >= 0 && s.Weight <= s.Rounds[earlier].Weight*1.001 {
			s.Stop = StopStalled
		}
		return s, err
	}
	// Gains shrink by about half each round, so this round's gain is about all that is left.
	missing := (1-j.Epsilon)*s.hope() - s.Weight
	if guided || s.Unchecked || s.Weight-before > missing/2 {
		return s, err
	}
	s.Stalls++
	switch useBlocks := j.Epsilon >= blockEpsilon; {
	case s.Fineness < j.fineness():
		s.Next = byPrice // a checkpoint was resumed with a smaller ε
	case useBlocks && s.BlockSize == 0:
		s.Next, s.BlockSize = byBlocks, smallBlocks
	case useBlocks && s.BlockSize == smallBlocks && s.Stalls >= 2:
		s.Next, s.BlockSize = byBlocks, largeBlocks
	case !useBlocks || s.Stalls >= 3:
		s.Next = byExact
	}
	return s, err
}
