package regions

import (
	"cmp"
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/region"
	"example.com/augmatch/internal/stage"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds the second half of the stage Divide. Each region becomes a solve of its own,
// which runs the same stages as a graph in one region does, on one worker and in its memory. Join
// then puts the results together.

// regionRounds is the most layered rounds that a region runs before the regions are drawn anew.
const regionRounds = 6

// regionShare is the share of ε that a region aims for. Those that reach it make up for others.
const regionShare = 0.875

// solved is the outcome of a region's solve.
type solved struct {
	vertices   []int32
	solution   region.Solution // lifted
	held, keys int64
}

var outcomes = workdir.NewKind("region", func(w *packed.Writer, r solved) {
	packed.Put(w, r.vertices)
	packed.Put(w, r.solution.Matching.Mate)
	packed.Put(w, r.solution.Matching.Weight)
	packed.Put(w, r.solution.Price)
	packed.PutOne(w, r.held)
	packed.PutOne(w, r.keys)
	engine.PackCertificate(w, r.solution.Certificate)
}, func(p *packed.Reader) (r solved, err error) {
	r.vertices = packed.Get[int32](p)
	r.solution.Matching = graph.Matching{Mate: packed.Get[int32](p), Weight: packed.Get[float64](p)}
	r.solution.Price = packed.Get[float64](p)
	r.held, r.keys = packed.GetOne[int64](p), packed.GetOne[int64](p)
	r.solution.Certificate, err = engine.UnpackCertificate(p)
	return r, err
})

// Step runs the next stage of a solve in this process.
type Step func(context.Context, *engine.Solve) error

// SolveRegions solves a shard's regions, as many at a time as fit.
func (step Step) SolveRegions(ctx context.Context, s *engine.Solve, shard int) error {
	first, end := parallel.Share(s.Regions, shard, s.Shards)
	if first == end {
		return nil
	}
	start, err := regionStarts.Get(ctx, s.Store, s.Name("starts"))
	if err != nil {
		return err
	}
	files, err := pieces.OpenSections(ctx, s.Store.OnDisk(), batchNames(s, "pieces"), s.Regions)
	if err != nil {
		return err
	}

	return parallel.Try(ctx, end-first, s.RegionsAtOnce(), func(_, i int) error {
		index := first + i
		received, err := files.Get(ctx, index)
		if err != nil {
			return err
		}
		outcome, err := step.solve(ctx, s, index, region.Assemble(region.Map{Start: start}.Size(index), received))
		if err != nil {
			return err
		}
		return outcomes.Put(ctx, s.Store.OnDisk(), s.ShardName("region", index), outcome)
	})
}

func (step Step) solve(ctx context.Context, s *engine.Solve, index int, p region.Problem) (solved, error) {
	members := p.Members
	outcome := solved{vertices: p.Vertex}
	r, err := enter(ctx, s, index, p)
	defer r.Store.Forget()
	for err == nil && r.Next() != engine.None {
		err = step(ctx, &r)
		r.Store.Forget(r.Live()...)
	}
	if err != nil {
		return outcome, err
	}

	outcome.held = r.Record.Stored
	for _, round := range r.Record.Rounds {
		outcome.keys += int64(round.Keys)
	}
	l := r.Loader(ctx)
	outcome.solution.Matching = engine.Load(l, engine.Matchings, r.Matching.Name)
	outcome.solution.Certificate = engine.Load(l, engine.Certificates, r.Proof.Name)
	outcome.solution.Price = engine.Load(l, engine.Prices, r.Core.ReducedPrices)
	if l.Err == nil {
		outcome.solution = members.Lift(outcome.solution)
	}
	return outcome, l.Err
}

// enter returns the solve of a region, after its start.
func enter(ctx context.Context, s *engine.Solve, index int, p region.Problem) (engine.Solve, error) {
	r := engine.NewSolve(s.Job(), engine.State{Search: engine.Search{BlockSize: s.Search.BlockSize}})
	r.Store = workdir.Store{Token: workdir.NewToken(), Memory: s.Store.Memory, Exclusive: s.Store.Exclusive}
	r.Graph = edges.Graph{Vertices: len(p.Vertex), Edges: int64(len(p.Edges))}
	r.Regions, r.Shards = 1, 1
	r.Region = &engine.Region{Floors: dual.Certificate{Price: p.Floor}.Bound()}
	r.Method = engine.MethodLayered
	r.Seed = mix.Hash(s.RoundSeed(), uint64(index))
	r.MaxRounds = regionRounds
	r.Epsilon *= regionShare
	r.Core = engine.Core{Whole: true, Reduced: r.Name("reduced")}

	reduced := p.Reduced()
	r.Record.Hold(len(p.Edges) + len(reduced))
	err := cmp.Or(
		r.SetCore(ctx, p.Edges),
		engine.Cores.Put(ctx, r.Store, r.Core.Reduced, reduced),
		r.Adopt(ctx, p.Matching, engine.PhaseStart),
	)
	r.Step++
	return r, err
}

// Join ends a round with the matchings and certificates of all regions.
func Join(ctx context.Context, s *engine.Solve) error {
	whole := region.NewSolution(s.Graph.Vertices)
	err := outcomes.Stream(ctx, s.Store.OnDisk(), s.ShardNames("region", s.Regions), func(r solved) {
		whole.Join(r.vertices, r.solution)
		s.Record.Hold(int(r.held))
		s.Record.Keys += int(r.keys)
	})
	if err := cmp.Or(err, s.Discard(ctx, "pieces", "region")); err != nil {
		return err
	}
	stage.Count(ctx, "regions_solved", s.Regions)

	s.Division.Prices = s.Name("prices")
	weight, bound := whole.Totals()
	s.NoteMatching(weight, engine.PhaseLayered)
	if err := engine.Prove(ctx, s, engine.Certificates, whole.Certificate, bound, false); err != nil {
		return err
	}
	if s.Store.Private && s.Proven(s.State()) {
		// Deleting them now takes that time off the driver's end.
		if err := s.Store.Dir.SweepAside(ctx, adjacencyPrefix, nil); err != nil {
			return err
		}
	}
	return parallel.Both(
		func() error {
			return engine.PutResult(ctx, s, engine.Matchings, s.Store, s.Matching.Name, whole.Matching)
		},
		func() error {
			return engine.PutResult(ctx, s, engine.Prices, s.Store.OnDisk(), s.Division.Prices, whole.Price)
		},
	)
}
