package engine

import (
	"cmp"
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// scanned is what a scan of some blocks found.
type scanned struct {
	offers    []graph.Edge
	shortfall []float64
}

var scans = workdir.NewKind("scan", func(w *packed.Writer, s scanned) {
	packed.Put(w, s.offers)
	packed.Put(w, s.shortfall)
}, func(r *packed.Reader) (scanned, error) {
	return scanned{packed.Get[graph.Edge](r), packed.Get[float64](r)}, nil
})

var scanSections = workdir.NewKind("section", func(w *packed.Writer, s core.Section) {
	packed.Put(w, s.Best)
	packed.Put(w, s.Random)
	packed.Put(w, s.Shortages)
	packed.Put(w, s.Watched)
}, func(r *packed.Reader) (core.Section, error) {
	return core.Section{
		Best: packed.Get[core.Offer](r), Random: packed.Get[core.Offer](r),
		Shortages: packed.Get[core.Shortage](r), Watched: packed.Get[graph.Edge](r),
	}, nil
})

// GivenName names what the driver stores for the start: the mates of a given one, or the capacities.
func (j Job) GivenName() string { return j.Run + "-given" }

// readShard calls visit with a shard's edges, from up to the given number of goroutines.
func (j Job) readShard(ctx context.Context, shard, shards, goroutines int, visit func([]graph.Edge)) error {
	lo, hi := parallel.Share(j.Graph.Blocks, shard, shards)
	return j.Graph.ReadBlocks(ctx, j.Store, lo, hi, goroutines, visit)
}

func (j Job) coreBudget() int64 { return int64(cmp.Or(j.CoreBudget, core.Budget(j.Graph.Vertices))) }

func (j Job) fitsCore() bool { return j.Graph.Edges <= j.coreBudget() }

// scanInputs returns the certificate that a scan checks, which at first is all zeros, and the
// pairs that it looks for.
func (s *Solve) scanInputs(ctx context.Context) (c dual.Certificate, given []int32, err error) {
	if s.Core.Name != "" {
		c, err = Certificates.Get(ctx, s.Store, s.Candidate.Name)
		return c, nil, err
	}
	if s.Start == StartGiven && !s.Started() {
		given, err = Mates.Get(ctx, s.Store, s.GivenName())
	}
	return dual.Certificate{Price: make([]float64, s.Graph.Vertices)}, given, err
}

func (s *Solve) scanSeed() uint64 { return mix.Hash(^s.Seed, uint64(s.Record.Passes)) }

// Pass calls visit with edges, from up to the given number of goroutines.
type Pass func(ctx context.Context, goroutines int, visit func([]graph.Edge)) error

// blocksOf returns a pass over one of so many shards of the edge blocks.
func (j Job) blocksOf(shard, shards int) Pass {
	return func(ctx context.Context, goroutines int, visit func([]graph.Edge)) error {
		return j.readShard(ctx, shard, shards, goroutines, visit)
	}
}

// Scan reads a shard's edges, and stores what it found for each range of vertices.
func (s *Solve) Scan(ctx context.Context, shard int) error {
	return s.scan(ctx, shard, s.blocksOf(shard, s.Shards))
}

func (s *Solve) scan(ctx context.Context, shard int, pass Pass) error {
	if s.fitsCore() {
		return nil // every edge goes into the core, so there is nothing to choose
	}
	if s.Assigns() {
		return s.scanAssignment(ctx, shard, pass)
	}
	c, given, err := s.scanInputs(ctx)
	if err != nil {
		return err
	}
	scan := core.NewScan(c, s.Core.Name == "", given, s.scanSeed())
	if err := pass(ctx, s.Store.Goroutines(s.blockMemory()), scan.Add); err != nil {
		return err
	}

	if s.Shards == 1 {
		return scans.Put(ctx, s.Store, s.shardName("offers", 0), scanned{scan.Offers(), scan.Shortfall()})
	}
	sections := make([]core.Section, s.Shards)
	for to := range sections {
		sections[to] = scan.Section(parallel.Share(s.Graph.Vertices, to, s.Shards))
	}
	return scanSections.PutSections(ctx, s.Store, s.shardName("scan", shard), sections)
}

// MergeOffers keeps the best of all shards' offers at a shard's range of vertices.
func (s *Solve) MergeOffers(ctx context.Context, shard int) error {
	if s.fitsCore() || s.Shards == 1 {
		return nil
	}
	if s.Assigns() {
		return s.mergeAssignmentOffers(ctx, shard)
	}
	files, err := scanSections.OpenSections(ctx, s.Store, s.shardNames("scan", s.Shards), s.Shards)
	if err != nil {
		return err
	}
	merger := core.NewMerger(parallel.Share(s.Graph.Vertices, shard, s.Shards))
	if err := files.Stream(ctx, shard, merger.Add); err != nil {
		return err
	}
	return scans.Put(ctx, s.Store, s.shardName("offers", shard), scanned{merger.Offers(), merger.Shortfall()})
}

// allBlocks returns the edges of all blocks, for a core that will be whole. No stage needs the
// blocks after that, so they make room unless another run may want them.
func (j Job) allBlocks(ctx context.Context) ([]graph.Edge, error) {
	edges, err := j.Graph.ReadWhole(ctx, j.Store, j.Store.Goroutines(j.blockMemory()))
	if err != nil || !j.Store.Private || !j.CanDivide() || j.Regions > 1 {
		return edges, err
	}
	return edges, j.Store.Dir.Sweep(ctx, ingest.BlockPrefix, nil)
}

// all returns the edges of a pass.
func (pass Pass) all(ctx context.Context) (all []graph.Edge, err error) {
	err = pass(ctx, 1, func(edges []graph.Edge) { all = append(all, edges...) })
	return all, err
}

// collectScan returns what the scan found at all vertices. If the graph is its own core, that is the whole.
func (s *Solve) collectScan(ctx context.Context, whole func(context.Context) ([]graph.Edge, error)) (all scanned, err error) {
	defer s.release("scan", "offers")
	switch {
	case s.fitsCore():
		all.offers, err = whole(ctx)
		all.shortfall = core.HeaviestEdges(s.Graph.Vertices, all.offers)
	case s.Shards == 1:
		all, err = scans.Get(ctx, s.Store, s.shardName("offers", 0))
	default:
		err = scans.Stream(ctx, s.Store, s.shardNames("offers", s.Shards), func(part scanned) {
			all.offers = append(all.offers, part.offers...)
			all.shortfall = append(all.shortfall, part.shortfall...)
		})
	}
	return all, err
}
