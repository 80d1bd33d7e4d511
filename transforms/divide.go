package transforms

import (
	"context"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/stageerror"
)

func init() {
	registerDoFn[hintFn]()
	registerDoFn[drawFn]()
	registerDoFn[splitEdgesFn]()
	registerDoFn[dealRegionsFn]()
	registerDoFn[enterFn]()
	registerDoFn[leaveFn]()
	registerDoFn[joinFn]()
}

var regionsSolved = newCounter("regions_solved")

// divide is one round in regions. It takes and returns a PCollection<engine.Solve>.
//
// In between, the collection holds a solve for each region, and those pass through the same stages
// as a solve in one region does.
func divide(s beam.Scope, solves beam.PCollection) beam.PCollection {
	s = s.Scope("Divide")
	hinted := onEveryShard(s.Scope("Hint"), engine.Divide, &hintFn{}, solves)
	drawn := beam.ParDo(s.Scope("Draw"), &drawFn{}, hinted)
	split := onEveryShard(s.Scope("Split"), engine.Divide, &splitEdgesFn{}, drawn)

	regions := enter(s, split)
	regions = price(s, regions)
	for i := range engine.RegionRounds {
		step := s.Scope(fmt.Sprint("Step", i+1))
		if i == 1 {
			regions = bound(step, regions)
		}
		regions = endStep(step, round(step, regions))
	}
	return join(s, regions)
}

// hintFn finds the edges of least slack at a range of blocks' vertices.
type hintFn struct{}

func (*hintFn) ProcessElement(ctx context.Context, vertices solveShard) (solveShard, error) {
	err := runShard(ctx, &vertices, engine.Divide, "Hint", onShard(vertices.Of.Hint, vertices.Index))
	return vertices, err
}

// drawFn grows the regions along the matching and the hints.
type drawFn struct{}

func (*drawFn) ProcessElement(ctx context.Context, solve engine.Solve) (engine.Solve, error) {
	err := run(ctx, &solve, engine.Divide, "Draw", solve.Draw)
	return solve, err
}

// splitEdgesFn sends a range of blocks' edges to their regions, or makes floors of them.
type splitEdgesFn struct{}

func (*splitEdgesFn) ProcessElement(ctx context.Context, vertices solveShard) (solveShard, error) {
	err := runShard(ctx, &vertices, engine.Divide, "Split", onShard(vertices.Of.Split, vertices.Index))
	return vertices, err
}

// enter takes a PCollection<engine.Solve>, and returns one that has a solve for each region,
// shuffled by region.
func enter(s beam.Scope, solves beam.PCollection) beam.PCollection {
	s = s.Scope("Enter")
	byRegion := receive[engine.Solve](s, beam.ParDo(s, &dealRegionsFn{}, solves))
	return beam.ParDo(s, &enterFn{}, byRegion)
}

type dealRegionsFn struct{}

func (*dealRegionsFn) ProcessElement(ctx context.Context, solve engine.Solve, emit func(int64, solveShard)) error {
	if solve.Next() != engine.Divide {
		emitShards(solve, 1, emit)
		return nil
	}
	if err := solve.Suspend(ctx); err != nil {
		return stageerror.Mark(err)
	}
	emitShards(solve, solve.Regions, emit)
	return nil
}

type enterFn struct{}

func (*enterFn) ProcessElement(ctx context.Context, region solveShard) (engine.Solve, error) {
	err := runShard(ctx, &region, engine.Divide, "Enter", onShard(region.Of.Enter, region.Index))
	return region.Of, err
}

// join takes a PCollection<engine.Solve> of all regions, and returns the whole solve again.
func join(s beam.Scope, regions beam.PCollection) beam.PCollection {
	s = s.Scope("Join")
	return beam.ParDo(s, &joinFn{}, beam.GroupByKey(s, beam.ParDo(s, &leaveFn{}, regions)))
}

type leaveFn struct{}

func (*leaveFn) ProcessElement(solve engine.Solve) (int64, solveShard) {
	return keyOf(0, solve.Slots), solveShard{solve, solve.Region.Index, max(1, solve.Region.Count)}
}

type joinFn struct{}

func (*joinFn) ProcessElement(ctx context.Context, _ int64, ended func(*solveShard) bool) (engine.Solve, error) {
	regions, err := inOrder(all(ended))
	if err != nil || !regions[0].IsRegion() {
		return regions[0], err
	}
	solve, err := regions[0].Resume(ctx)
	if err != nil {
		return solve, stageerror.Mark(err)
	}
	err = run(ctx, &solve, engine.Divide, "Join", func(ctx context.Context) error {
		regionsSolved.Inc(ctx, int64(len(regions)))
		return solve.Join(ctx, regions)
	})
	return solve, err
}
