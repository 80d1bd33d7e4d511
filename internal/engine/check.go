package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/store/packed"
)

// coherent reports whether a step could have ended in s.
func (j Job) coherent(s State) bool {
	if s.Matching == "" || len(s.Rounds) == 0 || s.Rounds[len(s.Rounds)-1].Weight != s.Weight || s.Step < 1 || s.Open || s.Stalls < 0 {
		return false
	}
	for _, name := range s.Live() {
		// A name from a later step would be written again with other content.
		var step int
		if _, err := fmt.Sscanf(name, j.Run+"-%d-", &step); err != nil || step >= s.Step || strings.ContainsAny(name, "/\\.\x00") {
			return false
		}
	}
	if j.IsSingle() {
		return s.Optimal || s.Stop == StopDone
	}
	needsClaim := s.Unchecked || s.Claimant == byExact && !s.Optimal
	return s.Core != "" && s.Proof != "" && (s.Prices != "" || s.Next == byPrice) && (s.Claim != "" || !needsClaim) &&
		slices.Contains([]string{"", byPrice, byBlocks, byExact}, s.Next) && (s.Claimant != byExact || s.Next != "" || s.Unchecked || s.Optimal)
}

// Check reads every value of a state that was restored from the named file, and checks that
// they fit the state and the graph.
func (j Job) Check(ctx context.Context, s State, file string) error {
	damaged := func(name, cause string) error {
		return fmt.Errorf("%s: %w: %s", j.Shelf.Dir.Path(name), packed.ErrDamaged, cause)
	}
	if !j.coherent(s) {
		return damaged(file, "it contradicts itself")
	}
	l, n := loader{shelf: j.Shelf}, j.Graph.Vertices
	m, proof := load(ctx, &l, Matchings, s.Matching), load(ctx, &l, Certificates, s.Proof)
	fits := map[string]bool{
		s.Matching: len(m.Mate) == n && m.Total() == s.Weight,
		s.Proof:    len(proof.Price) == n && proof.Bound() == s.Bound,
		s.Claim:    len(load(ctx, &l, Certificates, s.Claim).Price) == n,
		s.Prices:   len(load(ctx, &l, prices, s.Prices)) == n,
		s.Guide:    len(load(ctx, &l, Mates, s.Guide)) == n,
		s.Core:     !slices.ContainsFunc(load(ctx, &l, cores, s.Core), func(e graph.Edge) bool { return int(e.V) >= n }),
	}
	for _, name := range s.Live() {
		if l.err == nil && !fits[name] {
			return damaged(name, "it does not fit the checkpoint")
		}
	}
	return l.err
}
