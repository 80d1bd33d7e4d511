package regions

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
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
func regionPrices(ctx context.Context, s *engine.Solve) ([]region.Rough, error) {
	price, err := engine.Prices.Get(ctx, s.Store.OnDisk(), s.Division.Prices)
	return region.Roughen(price), err
}

// Hint finds the edges of least slack at a shard's vertices.
func Hint(ctx context.Context, s *engine.Solve, shard int) error {
	if isIdle(s, shard) {
		return nil
	}
	price, err := regionPrices(ctx, s)
	if err != nil {
		return err
	}
	l := s.Loader(ctx)
	mate := engine.Load(l, engine.Matchings, s.Matching.Name).Mate
	if l.Err != nil {
		return l.Err
	}

	each := region.FewHints
	if s.Search.BlockSize > 0 {
		each = region.ManyHints
	}
	return eachBatch(ctx, s, shard, func(b batch) error {
		b.hints.Reset()
		err := readAdjacency(ctx, s, b, func(a region.Adjacency) {
			b.Hint(a, price, mate, each, s.RoundSeed(), &b.hints)
		})
		if err != nil {
			return err
		}
		return hints.PutSections(ctx, s.Store.OnDisk(), s.ShardName("hints", b.index), b.hints[:])
	})
}

// Draw makes this round's regions. The hints stream past, rank by rank.
func Draw(ctx context.Context, s *engine.Solve) error {
	l := s.Loader(ctx)
	mate := engine.Load(l, engine.Matchings, s.Matching.Name).Mate
	vertexLoads := engine.Load(l, engine.Loads, s.Division.Loads)
	if l.Err != nil {
		return l.Err
	}
	files, err := hints.OpenSections(ctx, s.Store.OnDisk(), batchNames(s, "hints"), region.Ranks)
	if err != nil {
		return err
	}

	drawing := region.NewDrawing(mate, vertexLoads, s.Regions)
	for rank := 0; rank < region.Ranks && !drawing.Done(); rank++ {
		if err := files.Stream(ctx, rank, drawing.Join); err != nil {
			return err
		}
	}
	if err := s.Discard(ctx, "hints"); err != nil {
		return err
	}
	drawn := drawing.Finish()

	s.Record.Passes += 2 // Hint's and Split's
	if err := regionStarts.Put(ctx, s.Store, s.Name("starts"), slices.Clone(drawn.Start)); err != nil {
		return err
	}
	return maps.Put(ctx, s.Store.OnDisk(), s.Name("map"), drawn)
}

// Split sends a shard's vertices and their inner edges to their regions.
func Split(ctx context.Context, s *engine.Solve, shard int) error {
	if isIdle(s, shard) {
		return nil
	}
	whole, err := loadWhole(ctx, s)
	if err != nil {
		return err
	}
	return eachBatch(ctx, s, shard, func(b batch) error {
		b.pieces = slices.Grow(b.pieces[:0], s.Regions)[:s.Regions]
		for i := range b.pieces {
			b.pieces[i].Reset()
		}
		err := readAdjacency(ctx, s, b, func(a region.Adjacency) { b.Split(a, whole, s.RoundSeed(), b.pieces) })
		if err != nil {
			return err
		}
		return pieces.PutSections(ctx, s.Store.OnDisk(), s.ShardName("split", b.index), b.pieces)
	})
}

func loadWhole(ctx context.Context, s *engine.Solve) (region.Whole, error) {
	price, err := regionPrices(ctx, s)
	if err != nil {
		return region.Whole{}, err
	}
	drawn, err := maps.Get(ctx, s.Store.OnDisk(), s.Name("map"))
	if err != nil {
		return region.Whole{}, err
	}
	vertexLoads, err := engine.Loads.Get(ctx, s.Store, s.Division.Loads)
	if err != nil {
		return region.Whole{}, err
	}
	whole := region.NewWhole(drawn, price, vertexLoads)

	m, err := engine.Matchings.Get(ctx, s.Store, s.Matching.Name)
	whole.Mate = m.Mate
	return whole, err
}
