// Package regions holds the stages of a solve whose vertices are divided into regions.
package regions

import (
	"cmp"
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/region"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds the stage Index. A part of the source lists each edge only at its lower end. The
// scans for regions need all of a vertex's edges at once, so each part gets an adjacency list.

// batch is a run of parts, and the buffers of the goroutine that reads it.
type batch struct {
	index, lo, hi int
	*scanBuffers
}

type scanBuffers struct {
	region.Scanner
	file             []byte
	hints            region.Hints
	pieces           []region.Piece
	survey           region.Survey
	softened         priceList[region.Coarse]
	mirrored, sorted []graph.Edge
}

// isIdle reports whether a shard has no batch, and so need not load anything.
func isIdle(s *engine.Solve, shard int) bool {
	first, end := parallel.Share(s.Batches(), shard, s.Shards)
	return first == end
}

// eachBatch calls do for each of a shard's batches, from several goroutines.
func eachBatch(ctx context.Context, s *engine.Solve, shard int, do func(batch) error) error {
	first, end := parallel.Share(s.Batches(), shard, s.Shards)
	buffers := make([]scanBuffers, s.Store.Goroutines(s.BatchMemory()))
	return parallel.Try(ctx, end-first, len(buffers), func(worker, i int) error {
		lo, hi := parallel.Share(s.Graph.Parts, first+i, s.Batches())
		return do(batch{first + i, lo, hi, &buffers[worker]})
	})
}

var (
	mirrors = workdir.NewListKind[graph.Edge]("mirror")
	choices = workdir.NewKind("choices", func(w *packed.Writer, c surveyed) {
		packed.Put(w, c.Own)
		packed.Put(w, c.Heaviest)
		packed.Put(w, c.Load)
		packed.Put(w, c.Given)
		packed.Put(w, c.Received)
		packed.PutOne(w, c.loads)
	}, func(r *packed.Reader) (surveyed, error) {
		return surveyed{region.Choices{
			Own: packed.Get[region.Link](r), Heaviest: packed.Get[float64](r), Load: packed.Get[uint8](r),
			Given: packed.Get[float64](r), Received: packed.Get[region.Link](r),
		}, packed.GetOne[region.LoadCounts](r)}, nil
	})
)

// surveyed is what a batch tells a range.
type surveyed struct {
	region.Choices
	loads region.LoadCounts // of the whole batch
}

// Mirror sends each of a shard's edges to the part of its higher end.
func Mirror(ctx context.Context, s *engine.Solve, shard int) error {
	s.Store.Dir.AwaitSweeps() // an earlier solve's lists may have the names of the new ones
	partitioner := s.Graph.Partitioner()
	return eachBatch(ctx, s, shard, func(b batch) error {
		mirrored := b.mirrored[:0]
		err := s.Source().Visit(ctx, edges.Request{Lo: b.lo, Hi: b.hi, InOrder: true}, func(edges []graph.Edge) {
			mirrored = slices.Grow(mirrored, len(edges))
			for _, e := range edges {
				mirrored = append(mirrored, graph.Edge{U: e.V, V: e.U, W: e.W})
			}
		})
		if err != nil {
			return err
		}
		b.mirrored = mirrored
		b.sorted = slices.Grow(b.sorted[:0], len(mirrored))[:len(mirrored)]
		return mirrors.PutSections(ctx, s.Store.OnDisk(), s.ShardName("mirror", b.index), partitioner.Partition(mirrored, b.sorted))
	})
}

// Survey writes the adjacency lists of a shard's parts, and has their vertices choose a first partner.
func Survey(ctx context.Context, s *engine.Solve, shard int) error {
	if isIdle(s, shard) {
		return nil
	}
	var given []int32
	if s.Start == engine.StartGiven && !s.Started() {
		var err error
		if given, err = engine.Mates.Get(ctx, s.Store, s.GivenName()); err != nil {
			return err
		}
	}
	files, err := mirrors.OpenSections(ctx, s.Store.OnDisk(), batchNames(s, "mirror"), s.Graph.Parts)
	if err != nil {
		return err
	}

	return eachBatch(ctx, s, shard, func(b batch) error {
		b.survey.Reset(rangesOf(s))
		for part := b.lo; part < b.hi; part++ {
			a, err := writeAdjacency(ctx, s, part, files, b)
			if err != nil {
				return err
			}
			b.survey.Add(a, given, s.Seed)
		}

		var sections []surveyed
		for _, c := range b.survey.ByRange {
			sections = append(sections, surveyed{c, b.survey.Loads})
		}
		return choices.PutSections(ctx, s.Store.OnDisk(), s.ShardName("choices", b.index), sections)
	})
}

func batchNames(s *engine.Solve, what string) []string { return s.ShardNames(what, s.Batches()) }

// Start gives a shard's ranges their first prices, their loads and their first pairs.
func Start(ctx context.Context, s *engine.Solve, shard int) error {
	return eachRange(ctx, s, shard, choices, batchNames(s, "choices"), func(index int, sections []surveyed) (region.Totals, error) {
		var counts region.LoadCounts
		var made []region.Choices
		for _, section := range sections {
			counts.Add(section.loads)
			made = append(made, section.Choices)
		}
		start, loads := rangesOf(s).Start(index, made, counts.Limit(s.Graph.Vertices))
		if s.Start == engine.StartEmpty {
			start.Matching = graph.NewMatching(len(loads))
		}

		first, _ := rangesOf(s).Span(index)
		return start.Totals(first), cmp.Or(
			putPieces(ctx, s, index, start),
			engine.Loads.PutPiece(ctx, s.Store, piecesName(s, "loads"), index, loads),
		)
	})
}

// EndIndex takes the first prices and, unless there is one, the first matching.
func EndIndex(ctx context.Context, s *engine.Solve) error {
	start, err := addUp(ctx, s, "range", rangesOf(s).Count)
	if err := cmp.Or(err, s.Discard(ctx, "mirror", "choices")); err != nil {
		return err
	}
	s.Record.Passes += 2
	s.Division.Loads = piecesName(s, "loads")
	adoptPrices(s, start.Bound)
	if !(s.Proof.Bound <= engine.LargestTotal) {
		return ingest.ErrOverflow
	}

	// A solve that began in one region gives its core up.
	s.Core = engine.Core{}
	s.Candidate = engine.Candidate{}
	if s.Started() {
		return nil
	}

	if s.Start == engine.StartGiven {
		given, err := engine.Mates.Get(ctx, s.Store, s.GivenName())
		if err != nil {
			return err
		}
		s.Record.Dropped = graph.Matching{Mate: given}.Size() - int(start.Pairs)
	}
	s.NoteMatching(piecesName(s, "matching"), start.Weight, engine.PhaseStart)
	return nil
}
