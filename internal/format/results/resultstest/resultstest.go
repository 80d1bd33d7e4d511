// Package resultstest reads results back for tests.
package resultstest

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/results"
)

// ReadPairs returns the rows of a matching.
func ReadPairs(ctx context.Context, path string) (pairs []graph.NamedEdge, err error) {
	err = results.VisitPairs(ctx, path, func(rows []results.PairRow) error {
		for _, row := range rows {
			pairs = append(pairs, graph.NamedEdge{Source: string(row.Source), Target: string(row.Target), Weight: row.Weight})
		}
		return nil
	})
	return pairs, err
}
