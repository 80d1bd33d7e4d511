package engine

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/region"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds the first half of the stage Divide: Hint, Draw and Split.

var (
	hints = workdir.NewListKind[region.Link]("hints")
	maps  = workdir.NewKind("map", func(w *packed.Writer, m region.Map) {
		packed.Put(w, m.Position)
		packed.Put(w, m.Start)
	}, func(r *packed.Reader) (region.Map, error) {
		return region.Map{Position: packed.Get[int32](r), Start: packed.Get[int32](r)}, nil
	})
	pieces = workdir.NewKind("piece", func(w *packed.Writer, p region.Piece) {
		packed.Put(w, p.Members)
		packed.Put(w, p.Edges)
		packed.Put(w, p.Pairs)
	}, func(r *packed.Reader) (region.Piece, error) {
		return region.Piece{Members: packed.Get[region.Member](r), Edges: packed.Get[graph.Edge](r), Pairs: packed.Get[graph.Edge](r)}, nil
	})
	regionStarts = workdir.NewListKind[int32]("starts")
)

// regionPrices returns the prices that the last stage left.
func (s *Solve) regionPrices(ctx context.Context) ([]region.Rough, error) {
	price, err := prices.Get(ctx, s.Store.OnDisk(), s.Division.Prices)
	return region.Roughen(price), err
}

// Hint finds the edges of least slack at a shard's vertices.
func (s *Solve) Hint(ctx context.Context, shard int) error {
	price, err := s.regionPrices(ctx)
	if err != nil {
		return err
	}
	l := s.loader(ctx)
	mate := load(l, Matchings, s.Matching.Name).Mate
	if l.err != nil {
		return l.err
	}

	each := region.FewHints
	if s.Search.BlockSize > 0 {
		each = region.ManyHints
	}
	return s.eachBatch(ctx, shard, func(b batch) error {
		b.hints.Reset()
		err := s.readAdjacency(ctx, b, func(a region.Adjacency) {
			b.Hint(a, price, mate, each, s.roundSeed(), &b.hints)
		})
		if err != nil {
			return err
		}
		return hints.PutSections(ctx, s.Store.OnDisk(), s.shardName("hints", b.index), b.hints[:])
	})
}

// Draw makes this round's regions. The hints stream past, rank by rank.
func (s *Solve) Draw(ctx context.Context) error {
	l := s.loader(ctx)
	mate := load(l, Matchings, s.Matching.Name).Mate
	vertexLoads := load(l, loads, s.Division.Loads)
	if l.err != nil {
		return l.err
	}
	files, err := hints.OpenSections(ctx, s.Store.OnDisk(), s.batchNames("hints"), region.Ranks)
	if err != nil {
		return err
	}

	drawing := region.NewDrawing(mate, vertexLoads, s.Regions)
	for rank := 0; rank < region.Ranks && !drawing.Done(); rank++ {
		if err := files.Stream(ctx, rank, drawing.Join); err != nil {
			return err
		}
	}
	if err := s.discard(ctx, "hints"); err != nil {
		return err
	}
	drawn := drawing.Finish()

	s.Record.Passes += 2 // Hint's and Split's
	if err := regionStarts.Put(ctx, s.Store, s.name("starts"), slices.Clone(drawn.Start)); err != nil {
		return err
	}
	return maps.Put(ctx, s.Store.OnDisk(), s.name("map"), drawn)
}

// Split sends a shard's vertices and their inner edges to their regions.
func (s *Solve) Split(ctx context.Context, shard int) error {
	whole, err := s.loadWhole(ctx)
	if err != nil {
		return err
	}
	return s.eachBatch(ctx, shard, func(b batch) error {
		b.pieces = slices.Grow(b.pieces[:0], s.Regions)[:s.Regions]
		for i := range b.pieces {
			b.pieces[i].Reset()
		}
		err := s.readAdjacency(ctx, b, func(a region.Adjacency) { b.Split(a, whole, s.roundSeed(), b.pieces) })
		if err != nil {
			return err
		}
		return pieces.PutSections(ctx, s.Store.OnDisk(), s.shardName("pieces", b.index), b.pieces)
	})
}

func (s *Solve) loadWhole(ctx context.Context) (region.Whole, error) {
	price, err := s.regionPrices(ctx)
	if err != nil {
		return region.Whole{}, err
	}
	drawn, err := maps.Get(ctx, s.Store.OnDisk(), s.name("map"))
	if err != nil {
		return region.Whole{}, err
	}
	vertexLoads, err := loads.Get(ctx, s.Store, s.Division.Loads)
	if err != nil {
		return region.Whole{}, err
	}
	whole := region.NewWhole(drawn, price, vertexLoads)

	m, err := Matchings.Get(ctx, s.Store, s.Matching.Name)
	whole.Mate = m.Mate
	return whole, err
}
