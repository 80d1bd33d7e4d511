// Package regions holds the stages of a solve whose vertices are divided into regions.
package regions

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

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
	choices          region.Choices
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
	choices = workdir.NewKind("choices", func(w *packed.Writer, c region.Choices) {
		packed.Put(w, c.Wanted)
		packed.Put(w, c.Heaviest)
		packed.Put(w, c.Load)
		packed.Put(w, c.Given)
	}, func(r *packed.Reader) (region.Choices, error) {
		return region.Choices{Wanted: packed.Get[region.Link](r), Heaviest: packed.Get[float64](r), Load: packed.Get[uint8](r), Given: packed.Get[float64](r)}, nil
	})
)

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
		chosen := &b.choices
		chosen.Reset()
		for part := b.lo; part < b.hi; part++ {
			a, err := writeAdjacency(ctx, s, part, files)
			if err != nil {
				return err
			}
			chosen.Survey(a, given, s.Seed)
		}
		return choices.Put(ctx, s.Store.OnDisk(), s.ShardName("choices", b.index), *chosen)
	})
}

func batchNames(s *engine.Solve, what string) []string { return s.ShardNames(what, s.Batches()) }

const (
	adjacencyKind   = "arcs"
	adjacencyPrefix = "arcs-"
)

// adjacencyName belongs to the graph and its rules, not to one solve: the content is always the same.
func adjacencyName(s *engine.Solve, part int) string {
	return fmt.Sprintf("%s%04d%s", adjacencyPrefix, part, strings.TrimPrefix(s.Graph.Rules, ingest.ScratchPrefix))
}

func writeAdjacency(ctx context.Context, s *engine.Solve, part int, files workdir.Shuffle[[]graph.Edge]) (a region.Adjacency, err error) {
	lists, err := files.Get(ctx, part)
	if err != nil {
		return a, err
	}
	err = s.Source().Visit(ctx, edges.Request{Lo: part, Hi: part + 1, InOrder: true}, func(edges []graph.Edge) {
		a = region.NewAdjacency(s.Graph.Vertices, s.Graph.Partitioner().Shift, append(lists, edges)...)
	})
	if err != nil {
		return a, err
	}

	cut := a.Slices(arcsPerFrame)
	bodies := make([]*packed.Writer, len(cut))
	for i, slice := range cut {
		bodies[i] = packSlice(slice, part, i+1 < len(cut))
	}
	return a, s.Store.WriteFrames(ctx, adjacencyName(s, part), adjacencyKind, bodies)
}

// arcsPerFrame keeps a frame in the processor's cache from its reading to its last use.
const arcsPerFrame = 1 << 14

// packSlice starts with the part's number, which is complemented if more slices follow.
func packSlice(a region.Adjacency, part int, more bool) *packed.Writer {
	if more {
		part = ^part
	}
	var body packed.Writer
	packed.PutOne(&body, int64(part))
	packed.Put(&body, a.Vertices)
	packed.Put(&body, a.Start)
	packed.Put(&body, a.To)
	packed.Put(&body, a.Weight)
	return &body
}

func unpackSlice(body *packed.Reader, part int) (a region.Adjacency, more bool, err error) {
	number := int(packed.GetOne[int64](body))
	a.Vertices = packed.Get[int32](body)
	a.Start = packed.Get[int64](body)
	a.To = packed.Get[int32](body)
	a.Weight = packed.Get[float64](body)
	if max(number, ^number) != part || len(a.Start) != len(a.Vertices)+1 || len(a.To) != len(a.Weight) {
		return a, false, errors.New("it holds another part")
	}
	return a, number < 0, nil
}

// readAdjacency calls visit with each slice of a batch's parts, in order. A slice is valid only during the call.
func readAdjacency(ctx context.Context, s *engine.Solve, b batch, visit func(region.Adjacency)) (err error) {
	for part := b.lo; part < b.hi && err == nil; part++ {
		b.file, err = s.Store.ReadFrames(ctx, adjacencyName(s, part), adjacencyKind, b.file, func(body *packed.Reader) (bool, error) {
			a, more, err := unpackSlice(body, part)
			if err == nil {
				visit(a)
			}
			return more, err
		})
		err = errors.Join(err, ctx.Err())
	}
	return err
}

// Start ends Index with the first prices and, unless there is one, the first matching.
func Start(ctx context.Context, s *engine.Solve) error {
	start := region.NewStart(s.Graph.Vertices)
	if err := choices.Stream(ctx, s.Store.OnDisk(), batchNames(s, "choices"), start.Add); err != nil {
		return err
	}
	if err := s.Discard(ctx, "mirror", "choices"); err != nil {
		return err
	}
	start.Finish()
	s.Record.Passes += 2

	s.Division.Loads = s.Name("loads")
	if err := engine.Loads.Put(ctx, s.Store, s.Division.Loads, start.Load); err != nil {
		return err
	}
	if err := setRegionPrices(ctx, s, start.Price); err != nil {
		return err
	}
	if !(s.Proof.Bound <= engine.LargestTotal) {
		return ingest.ErrOverflow
	}

	// A solve that began in one region gives its core up.
	s.Core = engine.Core{}
	s.Candidate = engine.Candidate{}
	if s.Started() {
		return nil
	}

	switch s.Start {
	case engine.StartEmpty:
		start.Matching = graph.NewMatching(s.Graph.Vertices)
	case engine.StartGiven:
		given, err := engine.Mates.Get(ctx, s.Store, s.GivenName())
		if err != nil {
			return err
		}
		s.Record.Dropped = graph.Matching{Mate: given, Weight: start.Matching.Weight}.Size() - start.Matching.Size()
	}
	return s.Adopt(ctx, start.Matching, engine.PhaseStart)
}
