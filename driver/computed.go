package driver

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/numpy"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/points"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/packed"
)

// This file readies the inputs that need no ingest: points, and a binary matrix. Nothing of them is
// kept in a work directory but the checkpoints, whose names follow from the content.

// computed is such an input.
type computed struct {
	graph  edges.Graph
	names  *names.Dictionary
	points points.Input
}

// loadPoints is loadGraph for points.
func (s *solve) loadPoints(ctx context.Context, st *store) (manifest, error) {
	read, err := s.readPoints(ctx, s.input, &s.held)
	if size, isTooLarge := errors.AsType[points.TooLarge](err); isTooLarge {
		err = cmp.Or(s.refuse(edges.AboutPoints(size), s.held.Need()), s.held.Check())
	}
	if err != nil {
		return manifest{}, err
	}
	g := edges.OfPoints(read.Set, ingest.ScratchPrefix+"points-"+st.Token)
	s.computed = &computed{g, read.Names, read}

	m := manifest{Rules: storedRulesOf(s.rules()), Graph: ingest.Graph{Vertices: g.Vertices, Edges: g.Edges, Report: read.Report}}
	if st.lasting {
		hash := sha256.New()
		hash.Write(fmt.Appendln(nil, read.Set.Form, read.Set.Dims, read.Set.Lefts, read.Set.Groups))
		hash.Write(packed.AsBytes(read.Set.Coords))
		m.Inputs = []fingerprint{{Size: int64(binary.LittleEndian.Uint64(hash.Sum(nil)))}}
	}
	return st.adopt(m), s.checkSides(g.TwoSided)
}

// adopt ties the store to a graph that it will not hold. The name of a run then covers all the rules.
func (st *store) adopt(m manifest) manifest {
	m.ID = m.newID()
	m.Inputs = append(m.Inputs, fingerprint{Size: int64(m.ID)})
	st.tieTo(m)
	return m
}

// leastInPlace is the fewest cells that are worth a scan in place.
const leastInPlace = 1 << 18

// findMatrix reports whether the input is one large binary matrix with two sides, and if so takes it in.
// Whatever is unusual is left to the ingest.
func (s *solve) findMatrix(ctx context.Context, files []input.File, m *manifest) (bool, error) {
	if len(files) != 1 || s.Abs || s.Regions > 1 || s.is(Paper, Greedy) {
		return false, nil
	}
	info, err := blob.Stat(ctx, files[0].Path)
	if err != nil || info.Size < 4*leastInPlace {
		return false, err
	}
	head := make([]byte, numpy.HeadSize)
	if err := blob.ReadAt(ctx, files[0].Path, head, 0); err != nil {
		return false, err
	}
	cells, isPlain := numpy.FindCells(head, info.Size)
	if !isPlain || cells.Rows*cells.Columns < leastInPlace {
		return false, nil
	}
	layout, err := input.Inspect(ctx, files[0], s.rules().Options)
	if err != nil || layout.Grid == nil || !layout.Bipartite {
		return false, err
	}

	cells.AllowFor(format.Options(s.rules().Options))
	g, skipped, err := edges.InPlace(ctx, edges.Matrix{Path: files[0].Path, Cells: cells}, s.problem())
	if errors.Is(err, edges.ErrRounds) {
		return false, nil
	}
	if err != nil {
		return false, err
	}

	s.computed = &computed{graph: g, names: &names.Dictionary{}}
	for side, count := range [2]int{cells.Rows, cells.Columns} {
		for place := range names.Token(count) {
			s.computed.names.Add(names.Side(side), place)
		}
	}
	m.Graph = ingest.Graph{Vertices: g.Vertices, Edges: g.Edges, Skipped: skipped}
	if err := m.Graph.Report.Admit(layout); err != nil {
		return false, err
	}
	return true, m.Graph.Report.Close(layout, input.Tally{Entries: g.Edges})
}

// edgesOf returns the source of the graph that loadGraph found.
func (s *solve) edgesOf(m manifest) edges.Graph {
	if s.computed != nil {
		return s.computed.graph
	}
	return edges.Stored(m.Graph)
}

// storePoints hands the points, if there are any, to the workers.
func (s *solve) storePoints(ctx context.Context, job engine.Job) error {
	if job.Graph.Points == nil {
		return nil
	}
	return job.Graph.Points.Put(ctx, job.Store, s.computed.points.Set)
}

// inRowOrder sorts the pairs of points by their rows, since their ids follow their places.
func (s *solve) inRowOrder() {
	if s.computed == nil || s.computed.points.Row == nil {
		return
	}
	row := s.computed.points.Row
	pairs := slices.Collect(s.result.pairs.All())
	for i, e := range pairs {
		if !s.computed.graph.TwoSided && row[e.U] > row[e.V] {
			pairs[i].U, pairs[i].V = e.V, e.U
		}
	}
	slices.SortFunc(pairs, func(a, b graph.Edge) int { return int(cmp.Or(row[a.U]-row[b.U], row[a.V]-row[b.V])) })
	s.result.pairs = results.Pairs{List: pairs}
}
