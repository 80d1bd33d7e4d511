package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() {
	registerDoFn[scanFn]()
	registerDoFn[mergeOffersFn]()
	registerDoFn[coreFn]()
}

var edgesOffered = newCounter("edges_offered")

// scan reads every edge against the latest certificate, and revises the core. It takes and returns
// a PCollection<engine.Solve>.
func scan(s beam.Scope, solves beam.PCollection) beam.PCollection {
	s = s.Scope("Scan")
	scanned := onEveryShard(s, engine.Scan, &scanFn{}, solves)
	offers := onEveryShard(s.Scope("Offers"), engine.Scan, &mergeOffersFn{}, scanned)
	return beam.ParDo(s.Scope("Core"), &coreFn{}, offers)
}

// scanFn reads a range of edge blocks.
type scanFn struct{}

func (*scanFn) ProcessElement(ctx context.Context, edges solveShard) (solveShard, error) {
	err := runShard(ctx, &edges, engine.Scan, "Scan", onShard(edges.Of.Scan, edges.Index))
	return edges, err
}

// mergeOffersFn keeps the best offers at a range of vertices.
type mergeOffersFn struct{}

func (*mergeOffersFn) ProcessElement(ctx context.Context, vertices solveShard) (solveShard, error) {
	err := runShard(ctx, &vertices, engine.Scan, "Offers", onShard(vertices.Of.MergeOffers, vertices.Index))
	return vertices, err
}

// coreFn repairs the certificate and takes the offered edges in.
type coreFn struct{}

func (*coreFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Scan, "Core", edgesOffered.of(solve.ReviseCore))
	return solve, err
}
