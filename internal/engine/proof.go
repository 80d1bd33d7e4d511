package engine

import (
	"context"

	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
)

// prove keeps a certificate that covers every edge, if it is the best so far.
func (s *Solve) prove(ctx context.Context, c dual.Certificate, bound float64, by Stage) error {
	if s.Proof.Name != "" && bound >= s.Proof.Bound && !s.settlesRounding(bound) {
		return nil
	}
	s.Proof.Name = s.name("proof-" + by.word())
	s.Proof.Bound = bound

	// The auction's bound belongs to the round that follows it, unless none does.
	closesRound := s.Search.Pending == None && by != Price || s.Proven(s.state)
	if s.Started() && closesRound {
		s.Record.lastRound().Bound = bound
	}

	store := s.Store
	if s.Regions > 1 {
		store = store.OnDisk() // no stage reads it, and it would push the matching out of the cache
	}
	return putResult(ctx, s, Certificates, store, s.Proof.Name, c)
}

// settlesRounding reports whether a bound is the exact solver's, and so large that the best so far
// may only seem as good.
func (s *Solve) settlesRounding(bound float64) bool {
	return s.Candidate.MadeBy == Exact && bound >= hugeTotal && bound <= s.Proof.Bound*(1+roundingEpsilon)
}

// propose takes a certificate of the core. It counts only once it is checked against every
// edge: at once if the core has them all, and otherwise by the next scan. That may raise its prices.
func (s *Solve) propose(ctx context.Context, c dual.Certificate, by Stage) error {
	if s.Core.Whole {
		covered, _ := s.Core.covered()
		edges, err := cores.Get(ctx, s.Store, covered)
		if err != nil {
			return err
		}
		core.Cover(c, edges)
	}
	return s.proposeCovering(ctx, c, by)
}

// proposeCovering is propose for a certificate that has been checked against a core that is whole.
func (s *Solve) proposeCovering(ctx context.Context, c dual.Certificate, by Stage) error {
	if s.Candidate.MadeBy != by {
		s.Candidate.Rescans = 0
	}
	s.Candidate.MadeBy = by
	s.Search.Pending = None
	s.Search.Stalls = 0

	if !s.Core.Whole {
		s.Candidate.Name = s.name("candidate-" + by.word())
		s.Candidate.Bound = c.Bound()
		s.Candidate.Unchecked = true
		return Certificates.Put(ctx, s.Store, s.Candidate.Name, c)
	}

	if by == Exact {
		s.endExact()
	}
	return s.prove(ctx, c, s.Region.Floors+c.Bound(), by)
}
