package weight

import (
	"context"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
)

// prove keeps a certificate that covers every edge, if it is the best so far.
func prove(ctx context.Context, s *engine.Solve, c dual.Certificate, bound float64) error {
	// Beside so large a bound of the exact solver's, the best so far may only seem as good.
	settles := s.Candidate.MadeBy == engine.Exact && engine.RoundingHides(bound, s.Proof.Bound)
	return engine.Prove(ctx, s, engine.Certificates, c, bound, settles)
}

// propose takes a certificate of the core. It counts only once it is checked against every
// edge: at once if the core has them all, and otherwise by the next scan. That may raise its prices.
func propose(ctx context.Context, s *engine.Solve, c dual.Certificate, by engine.Stage) error {
	if s.Core.Whole {
		covered, _ := s.Core.Covered()
		edges, err := engine.Cores.Get(ctx, s.Store, covered)
		if err != nil {
			return err
		}
		core.Cover(c, edges)
	}
	return proposeCovering(ctx, s, c, by)
}

// proposeCovering is propose for a certificate that has been checked against a core that is whole.
func proposeCovering(ctx context.Context, s *engine.Solve, c dual.Certificate, by engine.Stage) error {
	if s.Candidate.MadeBy != by {
		s.Candidate.Rescans = 0
	}
	s.Candidate.MadeBy = by

	bound := c.Bound()
	if !s.Core.Whole {
		s.Candidate.Name = s.Name("candidate")
		s.Candidate.Bound = bound
		s.Candidate.Unchecked = true
		return engine.Certificates.Put(ctx, s.Store, s.Candidate.Name, c)
	}

	if by == engine.Exact {
		endExact(s)
	}
	if s.IsRegion() {
		bound += s.Region.Floors
	}
	return prove(ctx, s, c, bound)
}
