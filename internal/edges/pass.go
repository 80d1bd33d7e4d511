package edges

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/scan"
)

// Pass is a source that reads its input again for every visit, as one part. It may repeat a pair.
type Pass func(ctx context.Context, visit func([]graph.Edge)) error

// Visit implements Source.
func (pass Pass) Visit(ctx context.Context, _ Request, visit func([]graph.Edge)) error {
	return pass(ctx, visit)
}

// Scan implements Source.
func (pass Pass) Scan(ctx context.Context, _ Request, s *scan.Scan) error { return pass(ctx, s.Add) }

// All implements Source.
func (pass Pass) All(ctx context.Context) (all []graph.Edge, err error) {
	err = pass(ctx, func(edges []graph.Edge) { all = append(all, edges...) })
	return all, err
}

// Release implements Source. A pass holds nothing.
func (Pass) Release(context.Context) error { return nil }
