package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/solver/region"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds the stage Index. An edge block lists each edge only at its lower end. The
// scans for regions need all of a vertex's edges at once, so each block gets an adjacency list.

// These bound the files that a scan writes, and the ranges that their readers ask for. Beyond
// fewBatches, a batch has about batchEdges.
const (
	fewBatches  = 32
	mostBatches = 256
	batchEdges  = 1 << 19
)

// batches returns into how many runs of blocks a scan is cut. It depends on the graph alone.
func (j Job) batches() int {
	return min(j.Graph.Blocks, max(fewBatches, int(min(j.Graph.Edges/batchEdges, mostBatches))))
}

// batch is a run of blocks, and the buffers of the goroutine that reads it.
type batch struct {
	index, lo, hi int
	*scanBuffers
}

type scanBuffers struct {
	region.Scanner
	file   []byte
	hints  region.Hints
	pieces []region.Piece
}

// eachBatch calls do for each of a shard's batches, from several goroutines.
func (s *Solve) eachBatch(ctx context.Context, shard int, do func(batch) error) error {
	first, end := parallel.Share(s.batches(), shard, s.Shards)
	buffers := make([]scanBuffers, s.Store.Goroutines(s.batchMemory()))
	return parallel.Try(ctx, end-first, len(buffers), func(worker, i int) error {
		lo, hi := parallel.Share(s.Graph.Blocks, first+i, s.batches())
		return do(batch{first + i, lo, hi, &buffers[worker]})
	})
}

var (
	mirrors = workdir.NewListKind[graph.Edge]("mirror")
	choices = workdir.NewListKind[region.Choice]("choices")
	loads   = workdir.NewListKind[uint8]("loads")
)

// Mirror sends each of a shard's edges to the block of its higher end.
func (s *Solve) Mirror(ctx context.Context, shard int) error {
	partitioner := ingest.NewPartitioner(s.Graph.Blocks)
	return s.eachBatch(ctx, shard, func(b batch) error {
		var mirrored []graph.Edge
		err := s.Graph.ReadBlocks(ctx, s.Store, b.lo, b.hi, 1, func(edges []graph.Edge) {
			mirrored = slices.Grow(mirrored, len(edges))
			for _, e := range edges {
				mirrored = append(mirrored, graph.Edge{U: e.V, V: e.U, W: e.W})
			}
		})
		if err != nil {
			return err
		}
		dealt := make([]graph.Edge, len(mirrored))
		return mirrors.PutSections(ctx, s.Store, s.shardName("mirror", b.index), partitioner.Partition(mirrored, dealt))
	})
}

// Survey writes the adjacency lists of a shard's blocks, and has their vertices choose a first partner.
func (s *Solve) Survey(ctx context.Context, shard int) error {
	var given []int32
	if s.Start == StartGiven && !s.Started() {
		var err error
		if given, err = Mates.Get(ctx, s.Store, s.GivenName()); err != nil {
			return err
		}
	}
	files, err := mirrors.OpenSections(ctx, s.Store, s.batchNames("mirror"), s.Graph.Blocks)
	if err != nil {
		return err
	}

	return s.eachBatch(ctx, shard, func(b batch) error {
		var chosen []region.Choice
		for block := b.lo; block < b.hi; block++ {
			a, err := s.writeAdjacency(ctx, block, files)
			if err != nil {
				return err
			}
			chosen = append(chosen, region.Survey(a, given, s.Seed)...)
		}
		return choices.Put(ctx, s.Store.OnDisk(), s.shardName("choices", b.index), chosen)
	})
}

func (s *Solve) batchNames(what string) []string { return s.shardNames(what, s.batches()) }

const adjacencyKind = "arcs"

// adjacencyName belongs to the graph, not to one solve: the content is always the same.
func adjacencyName(block int) string { return fmt.Sprintf("arcs-%04d", block) }

func (s *Solve) writeAdjacency(ctx context.Context, block int, files workdir.Shuffle[[]graph.Edge]) (a region.Adjacency, err error) {
	lists, err := files.Get(ctx, block)
	if err != nil {
		return a, err
	}
	err = s.Graph.ReadBlocks(ctx, s.Store, block, block+1, 1, func(edges []graph.Edge) {
		a = region.NewAdjacency(s.Graph.Vertices, ingest.NewPartitioner(s.Graph.Blocks).Shift, append(lists, edges)...)
	})
	if err != nil {
		return a, err
	}

	cut := a.Slices(arcsPerFrame)
	bodies := make([]*packed.Writer, len(cut))
	for i, slice := range cut {
		bodies[i] = packSlice(slice, block, i+1 < len(cut))
	}
	return a, s.Store.WriteFrames(ctx, adjacencyName(block), adjacencyKind, bodies)
}

// arcsPerFrame keeps a frame in the processor's cache from its reading to its last use.
const arcsPerFrame = 1 << 14

// packSlice starts with the block's number, which is complemented if more slices follow.
func packSlice(a region.Adjacency, block int, more bool) *packed.Writer {
	if more {
		block = ^block
	}
	var body packed.Writer
	packed.PutOne(&body, int64(block))
	packed.Put(&body, a.Vertices)
	packed.Put(&body, a.Start)
	packed.Put(&body, a.To)
	packed.Put(&body, a.Weight)
	return &body
}

func unpackSlice(body *packed.Reader, block int) (a region.Adjacency, more bool, err error) {
	number := int(packed.GetOne[int64](body))
	a.Vertices = packed.Get[int32](body)
	a.Start = packed.Get[int64](body)
	a.To = packed.Get[int32](body)
	a.Weight = packed.Get[float64](body)
	if max(number, ^number) != block || len(a.Start) != len(a.Vertices)+1 || len(a.To) != len(a.Weight) {
		return a, false, errors.New("it holds another block")
	}
	return a, number < 0, nil
}

// readAdjacency calls visit with each slice of a batch's blocks, in order. A slice is valid only during the call.
func (s *Solve) readAdjacency(ctx context.Context, b batch, visit func(region.Adjacency)) (err error) {
	for block := b.lo; block < b.hi && err == nil; block++ {
		b.file, err = s.Store.ReadFrames(ctx, adjacencyName(block), adjacencyKind, b.file, func(body *packed.Reader) (bool, error) {
			a, more, err := unpackSlice(body, block)
			if err == nil {
				visit(a)
			}
			return more, err
		})
		err = errors.Join(err, ctx.Err())
	}
	return err
}

// StartRegions ends Index with the first prices and, unless there is one, the first matching.
func (s *Solve) StartRegions(ctx context.Context) error {
	start := region.NewStart(s.Graph.Vertices)
	if err := choices.Stream(ctx, s.Store.OnDisk(), s.batchNames("choices"), start.Add); err != nil {
		return err
	}
	if err := s.discard(ctx, "mirror", "choices"); err != nil {
		return err
	}
	start.Finish()
	s.Record.Passes += 2

	s.Division.Loads = s.name("loads")
	if err := loads.Put(ctx, s.Store, s.Division.Loads, start.Load); err != nil {
		return err
	}
	if err := s.setRegionPrices(ctx, start.Price, Index); err != nil {
		return err
	}
	if !(s.Proof.Bound <= largestTotal) {
		return ingest.ErrOverflow
	}

	// A solve that began in one region gives its core up.
	s.Core = Core{}
	s.Candidate = Candidate{}
	s.Search = Search{Pending: Soften}
	if s.Started() {
		return nil
	}

	switch s.Start {
	case StartEmpty:
		start.Matching = graph.NewMatching(s.Graph.Vertices)
	case StartGiven:
		given, err := Mates.Get(ctx, s.Store, s.GivenName())
		if err != nil {
			return err
		}
		s.Record.Dropped = graph.Matching{Mate: given, Weight: start.Matching.Weight}.Size() - start.Matching.Size()
	}
	return s.adopt(ctx, start.Matching, PhaseStart)
}
