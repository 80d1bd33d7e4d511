// Package scanning holds the stage Scan, which checks a dual against every edge and revises the core.
package scanning

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/assignment"
	"example.com/augmatch/internal/engine/weight"
	"example.com/augmatch/internal/solver/scan"
	"example.com/augmatch/internal/stage"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

var (
	results  = workdir.NewKind("scan", packResult, func(r *packed.Reader) (scan.Result, error) { return unpackResult(r), nil })
	sections = workdir.NewKind("section", func(w *packed.Writer, s scan.Section) {
		packed.Put(w, s.Best)
		packed.Put(w, s.Random)
		packed.Put(w, s.Shortages)
		packResult(w, s.Rest)
	}, func(r *packed.Reader) (scan.Section, error) {
		return scan.Section{
			Best: packed.Get[scan.Offer](r), Random: packed.Get[scan.Offer](r),
			Shortages: packed.Get[scan.Shortage](r), Rest: unpackResult(r),
		}, nil
	})
)

func packResult(w *packed.Writer, r scan.Result) {
	packed.Put(w, r.Offers)
	packed.Put(w, r.Shortfall)
	packed.Put(w, r.Excess)
	packed.PutOne(w, r.Augmenting)
}

func unpackResult(r *packed.Reader) scan.Result {
	return scan.Result{
		Offers: packed.Get[graph.Edge](r), Shortfall: packed.Get[float64](r),
		Excess: packed.Get[float64](r), Augmenting: packed.GetOne[int64](r),
	}
}

// SolverOf returns the solver of a job's method.
func SolverOf(job engine.Job) engine.Solver {
	if job.Method == engine.MethodAssign {
		return assignment.Solver{}
	}
	return weight.Solver{}
}

// Scan reads a shard's edges, and stores what it found for each range of vertices.
func Scan(ctx context.Context, s *engine.Solve, shard int) error {
	if s.TakesWhole() {
		return nil // every edge goes into the core, so there is nothing to choose
	}
	dual, err := SolverOf(s.Job()).Dual(ctx, s)
	if err != nil {
		return err
	}
	pass := scan.New(dual)
	if err := s.Source().Scan(ctx, s.Shard(shard), pass); err != nil {
		return err
	}

	if s.Shards == 1 {
		return results.Put(ctx, s.Store, s.ShardName("offers", 0), pass.Result())
	}
	return sections.PutSections(ctx, s.Store, s.ShardName("scan", shard), pass.Sections(s.Shards))
}

// MergeOffers keeps the best of all shards' offers at a shard's range of vertices.
func MergeOffers(ctx context.Context, s *engine.Solve, shard int) error {
	if s.TakesWhole() || s.Shards == 1 {
		return nil
	}
	dual, err := SolverOf(s.Job()).Dual(ctx, s)
	if err != nil {
		return err
	}
	files, err := sections.OpenSections(ctx, s.Store, s.ShardNames("scan", s.Shards), s.Shards)
	if err != nil {
		return err
	}
	merger := scan.NewMerger(dual.Quotas(), shard, s.Shards)
	if err := files.Stream(ctx, shard, merger.Add); err != nil {
		return err
	}
	return results.Put(ctx, s.Store, s.ShardName("offers", shard), merger.Result())
}

// ReviseCore ends the scan.
func ReviseCore(ctx context.Context, s *engine.Solve) error {
	found, err := collect(ctx, s)
	if err != nil {
		return err
	}
	stage.Count(ctx, "edges_offered", len(found.Offers))
	return SolverOf(s.Job()).Revise(ctx, s, found)
}

// collect returns what the scan found at all vertices.
func collect(ctx context.Context, s *engine.Solve) (all scan.Result, err error) {
	defer s.Release("scan", "offers")
	switch {
	case s.TakesWhole():
		return SolverOf(s.Job()).Whole(ctx, s)
	case s.Shards == 1:
		return results.Get(ctx, s.Store, s.ShardName("offers", 0))
	default:
		err = results.Stream(ctx, s.Store, s.ShardNames("offers", s.Shards), all.Append)
		return all, err
	}
}
