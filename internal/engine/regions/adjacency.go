package regions

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/solver/region"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// This file stores each part's adjacency lists, and reads them back.

const (
	adjacencyKind   = "arcs"
	adjacencyPrefix = "arcs-"
)

// adjacencyName belongs to the graph and its rules, not to one solve: the content is always the same.
func adjacencyName(s *engine.Solve, part int) string {
	return fmt.Sprintf("%s%04d%s", adjacencyPrefix, part, strings.TrimPrefix(s.Graph.Rules, ingest.ScratchPrefix))
}

func writeAdjacency(ctx context.Context, s *engine.Solve, part int, files workdir.Shuffle[[]graph.Edge], b batch) (a region.Adjacency, err error) {
	lists, err := files.GetInto(ctx, part, &b.file)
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
