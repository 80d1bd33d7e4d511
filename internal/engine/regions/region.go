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

var portions = workdir.NewKind("region", func(w *packed.Writer, p region.Portion) {
	packed.Put(w, p.Vertices)
	packed.PutOne(w, p.Sets)
	packed.Put(w, p.Matching.Mate)
	packed.Put(w, p.Matching.Weight)
	packed.Put(w, p.Price)
	engine.PackCertificate(w, p.Certificate)
}, func(r *packed.Reader) (p region.Portion, _ error) {
	p.Vertices = packed.Get[int32](r)
	p.Sets = packed.GetOne[int32](r)
	p.Matching = graph.Matching{Mate: packed.Get[int32](r), Weight: packed.Get[float64](r)}
	p.Price = packed.Get[float64](r)
	p.Certificate = dual.Certificate{Price: packed.Get[float64](r), Home: packed.Get[int32](r), Value: packed.Get[float64](r), Parent: packed.Get[int32](r)}
	return p, nil
})

// SolveRegions returns the part that solves a shard's regions, as many at a time as fit.
func SolveRegions(step engine.Step) func(context.Context, *engine.Solve, int) error {
	return func(ctx context.Context, s *engine.Solve, shard int) error {
		if first, end := parallel.Share(s.Regions, shard, s.Shards); first == end {
			return nil
		}
		start, err := regionStarts.Get(ctx, s.Store, s.Name("starts"))
		if err != nil {
			return err
		}
		files, err := pieces.OpenSections(ctx, s.Store.OnDisk(), batchNames(s, "split"), s.Regions)
		if err != nil {
			return err
		}

		return eachShare(ctx, s, "solved", shard, s.Regions, s.RegionsAtOnce(), func(index int) (account, error) {
			received, err := files.Get(ctx, index)
			if err != nil {
				return account{}, err
			}
			return solveRegion(ctx, s, step, index, region.Assemble(region.Map{Start: start}.Size(index), received))
		})
	}
}

func solveRegion(ctx context.Context, s *engine.Solve, step engine.Step, index int, p region.Problem) (account, error) {
	members := p.Members
	r, err := enter(ctx, s, index, p)
	defer r.Store.Forget()
	if err != nil {
		return account{}, err
	}
	if err := r.RunHere(ctx, step); err != nil {
		return account{}, err
	}

	l := r.Loader(ctx)
	solution := region.Solution{
		Matching:    engine.Load(l, engine.Matchings, r.Matching.Name),
		Certificate: engine.Load(l, engine.Certificates, r.Proof.Name),
		Price:       engine.Load(l, engine.Prices, r.Core.ReducedPrices),
	}
	if l.Err != nil {
		return account{}, l.Err
	}
	solution = members.Lift(solution)
	if s.Epsilon >= engine.ExactEpsilon {
		region.Shorten(solution.Certificate.Price)
	}

	a := account{Totals: region.Totals{Weight: r.Matching.Weight, Bound: solution.Certificate.Bound()}, Held: r.Record.Stored}
	for _, round := range r.Record.Rounds {
		a.Keys += int64(round.Keys)
	}
	ranges := rangesOf(s)
	cut := ranges.Cut(members.Vertex, solution, index*ranges.Count/s.Regions)
	return a, portions.PutSections(ctx, s.Store.OnDisk(), s.ShardName("region", index), cut)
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

// Join puts together what all regions found for a shard's ranges.
func Join(ctx context.Context, s *engine.Solve, shard int) error {
	if shard == 0 {
		if err := s.Discard(ctx, "split"); err != nil {
			return err
		}
	}
	return eachRange(ctx, s, shard, portions, s.ShardNames("region", s.Regions), func(index int, received []region.Portion) (region.Totals, error) {
		return region.Totals{}, putPieces(ctx, s, index, rangesOf(s).Join(index, received))
	})
}

// EndRound takes the matching and the bounds that Join stored.
func EndRound(ctx context.Context, s *engine.Solve) error {
	all, err := addUp(ctx, s, "solved", s.Regions)
	if err := cmp.Or(err, s.Discard(ctx, "region")); err != nil {
		return err
	}
	stage.Count(ctx, "regions_solved", s.Regions)
	s.Record.Hold(int(all.Held))
	s.Record.Keys += int(all.Keys)

	s.NoteMatching(piecesName(s, "matching"), all.Weight, engine.PhaseLayered)
	adoptPrices(s, all.Bound)
	if s.Store.Private && s.Proven(s.State()) {
		// Deleting them now takes that time off the driver's end.
		return s.Store.Dir.SweepAside(ctx, adjacencyPrefix, nil)
	}
	return nil
}
