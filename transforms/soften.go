package transforms

import (
	"context"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
)

func init() {
	registerDoFn[softenFn]()
	registerDoFn[endSoftenFn]()
}

// soften brings the prices near the best by scans alone. It takes and returns a PCollection<engine.Solve>.
func soften(s beam.Scope, solves beam.PCollection) beam.PCollection {
	s = s.Scope("Soften")
	for scan := range engine.SoftenScans {
		solves = onEveryShard(s.Scope(fmt.Sprint("Scan", scan+1)), engine.Soften, &softenFn{scan}, solves)
	}
	return beam.ParDo(s.Scope("Collect"), &endSoftenFn{}, solves)
}

// softenFn updates the prices of a range of blocks' vertices.
type softenFn struct{ Scan int }

func (fn *softenFn) ProcessElement(ctx context.Context, vertices solveShard) (solveShard, error) {
	err := runShard(ctx, &vertices, engine.Soften, "Soften", func(ctx context.Context) error {
		return vertices.Of.Soften(ctx, fn.Scan, vertices.Index)
	})
	return vertices, err
}

type endSoftenFn struct{}

func (*endSoftenFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Soften, "Collect", solve.EndSoften)
	return solve, err
}
