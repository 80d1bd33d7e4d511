package engine

import (
	"cmp"
	"context"
	"fmt"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/solver/region"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds the second half of the stage Divide. Each region becomes a solve of its own,
// which runs the same stages as a graph in one region does. Join then puts the results together.

// Region says which part of a larger solve a job is.
type Region struct {
	Parent       string // names the larger solve in the store; empty if there is none
	Index, Count int
	Members      string
	Floors       float64 // their sum
}

// IsRegion reports whether the job is a part of a larger one.
func (j Job) IsRegion() bool { return j.Region.Parent != "" }

// RegionRounds is the most layered rounds that a region runs before the regions are drawn anew.
const RegionRounds = 3

var memberLists = workdir.NewKind("members", func(w *packed.Writer, m region.Members) {
	packed.Put(w, m.Vertex)
	packed.Put(w, m.Floor)
}, func(r *packed.Reader) (region.Members, error) {
	return region.Members{Vertex: packed.Get[int32](r), Floor: packed.Get[float64](r)}, nil
})

// Suspend stores the solve, for Join to go on from.
func (s *Solve) Suspend(ctx context.Context) error {
	return workdir.PutJSON(ctx, s.Store, s.name("suspended"), s)
}

// Enter turns a suspended solve into the solve of one of its regions.
func (s *Solve) Enter(ctx context.Context, index int) error {
	p, err := s.assembleRegion(ctx, index)
	if err != nil {
		return err
	}

	r := Solve{job: s.job}
	r.Run = s.shardName("region", index)
	r.Graph = ingest.Graph{Vertices: len(p.Vertex), Edges: int64(len(p.Edges))}
	r.Regions = 1
	r.Region = Region{Parent: s.name("suspended"), Index: index, Count: s.Regions, Members: r.name("members")}
	r.Region.Floors = dual.Certificate{Price: p.Floor}.Bound()
	r.Shards = max(1, s.Shards/s.Regions)
	r.Method = MethodLayered
	r.Seed = mix.Hash(s.roundSeed(), uint64(index))
	r.MaxRounds = RegionRounds
	r.Core = Core{Name: r.name("core"), Edges: len(p.Edges), Whole: true, Reduced: r.name("reduced")}
	r.Search = Search{Pending: Price, BlockSize: s.Search.BlockSize}
	*s = r

	var reduced []graph.Edge
	err = parallel.Both(
		func() error {
			return cmp.Or(
				memberLists.Put(ctx, s.Store, s.Region.Members, p.Members),
				cores.Put(ctx, s.Store, s.Core.Name, p.Edges),
			)
		},
		func() error {
			reduced = p.Reduced()
			return cores.Put(ctx, s.Store, s.Core.Reduced, reduced)
		},
	)
	s.Record.hold(len(p.Edges) + len(reduced))
	return cmp.Or(err, s.adopt(ctx, p.Matching, PhaseStart))
}

func (s *Solve) assembleRegion(ctx context.Context, index int) (region.Problem, error) {
	start, err := regionStarts.Get(ctx, s.Store, s.name("starts"))
	if err != nil {
		return region.Problem{}, err
	}
	files, err := pieces.OpenSections(ctx, s.Store.OnDisk(), s.batchNames("pieces"), s.Regions)
	if err != nil {
		return region.Problem{}, err
	}
	all, err := files.Get(ctx, index)
	if err != nil {
		return region.Problem{}, err
	}
	return region.Assemble(region.Map{Start: start}.Size(index), all), nil
}

// Resume returns the solve of which the given one is a region.
func (s *Solve) Resume(ctx context.Context) (Solve, error) {
	return workdir.GetJSON[Solve](ctx, s.Store, s.Region.Parent)
}

type solvedRegion struct {
	members  region.Members
	solution region.Solution
}

// solved returns the outcome of a region's solve, and frees the memory of its values.
func (s *Solve) solved(ctx context.Context) (r solvedRegion, err error) {
	defer s.Store.Release(s.Run + "-")
	l := s.loader(ctx)
	r.members = load(l, memberLists, s.Region.Members)
	r.solution.Matching = load(l, Matchings, s.Matching.Name)
	r.solution.Certificate = load(l, Certificates, s.Proof.Name)
	r.solution.Price = load(l, prices, s.Core.ReducedPrices)
	if l.err != nil {
		return r, fmt.Errorf("region %d: %w", s.Region.Index, l.err)
	}
	return r, nil
}

// Join ends a round with the matchings and certificates of all regions, which come in order.
func (s *Solve) Join(ctx context.Context, regions []Solve) error {
	whole := region.NewSolution(s.Graph.Vertices)
	read := func(i int) (solvedRegion, error) { return regions[i].solved(ctx) }
	err := parallel.Ahead(ctx, len(regions), 2, read, func(r solvedRegion) { whole.Join(r.members, r.solution) })
	if err != nil {
		return err
	}
	if err := s.discard(ctx, "pieces"); err != nil {
		return err
	}
	s.Record.addRegions(regions, s.Store.Remote)

	before := s.state
	s.Division.Prices = s.name("prices-joined")
	weight, bound := whole.Totals()
	s.noteMatching(weight, PhaseLayered)
	if err := s.prove(ctx, whole.Certificate, bound, Divide); err != nil {
		return err
	}
	err = parallel.Both(
		func() error { return putResult(ctx, s, Matchings, s.Store, s.Matching.Name, whole.Matching) },
		func() error { return putResult(ctx, s, prices, s.Store.OnDisk(), s.Division.Prices, whole.Price) },
	)
	s.Search, s.Division.Exhausted = escalateRegions(s.job, before, s.state)
	return err
}
