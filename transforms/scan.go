package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() {
	registerDoFn[scanFn]()
	registerDoFn[coreFn]()
}

var edgesOffered = newCounter("edges_offered")

// scan reads every edge against the latest certificate, and revises the core. It takes and returns
// a PCollection<engine.Solve>.
func scan(s beam.Scope, solves beam.PCollection) beam.PCollection {
	s = s.Scope("Scan")
	offers := beam.ParDo(s, &scanFn{}, spread(s, engine.Scan, solves))
	return beam.ParDo(s.Scope("Core"), &coreFn{}, gather[engine.Solve](s, offers))
}

// scanFn reads a range of edge blocks.
type scanFn struct{}

func (*scanFn) ProcessElement(ctx context.Context, edges solveShard) (solveShard, error) {
	err := run(ctx, &edges.Of, engine.Scan, "Scan", edgesOffered.ofShard(edges.Of.Scan, edges.Index))
	return edges, err
}

// coreFn repairs the certificate and takes the offered edges in.
type coreFn struct{}

func (*coreFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Scan, "Core", solve.ReviseCore)
	return solve, err
}
