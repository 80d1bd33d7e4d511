package edges

import (
	"context"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/points"
	"example.com/augmatch/internal/problem"
	"example.com/augmatch/internal/solver/scan"
	"example.com/augmatch/internal/store/workdir"
)

// This file holds what the sources share in which every pair has a weight. Their parts are ranges
// of rows: the left vertices, or without sides all of them.

// rowsPerPart lets a tile of columns serve many rows while it is in the cache.
const rowsPerPart = 192

func partsFor(rows int) int { return max(min(rows, 16), rows/rowsPerPart, 1) }

// weights is a matrix, or a set of points.
type weights interface {
	// eachRow gives the exact weights of the rows in a part that are wanted, each to a higher id than its own.
	eachRow(ctx context.Context, part int, wanted func(u int32) bool, visit func(row exactRow)) error
	// searcher readies a search, and returns what runs it on a part.
	searcher(search *scan.Search, slope float64) func(ctx context.Context, part int, seeker *scan.Seeker) error
}

// exactRow is the weights from u to a range of ids.
type exactRow struct {
	u       int32
	columns points.Range
	weight  func(v int32) float64
}

type computed struct {
	Graph
	problem problem.Problem
	store   workdir.Store
	open    func(context.Context, computed) (weights, error)
}

// share returns the ids of a range that belong to a part.
func (c computed) share(r points.Range, part int) points.Range {
	lo, hi := parallel.Share(r.Len(), part, c.Parts)
	return points.Range{Lo: r.Lo + int32(lo), Hi: r.Lo + int32(hi)}
}

// edge returns the edge between two vertices, if their weight makes one.
func (c *computed) edge(u, v int32, w float64) (graph.Edge, bool) {
	isEdge := w-w == 0 && (w > 0 || c.problem.ReadsAllWeights()) && !c.problem.CutsOff(w)
	return graph.Edge{U: min(u, v), V: max(u, v), W: w + 0}, isEdge
}

func (c computed) eachPart(ctx context.Context, r Request, do func(part int) error) error {
	goroutines := c.store.Goroutines(c.PartMemory())
	if r.InOrder {
		goroutines = 1
	}
	return parallel.Try(ctx, r.Hi-r.Lo, goroutines, func(_, i int) error { return do(r.Lo + i) })
}

func (c computed) Visit(ctx context.Context, r Request, visit func([]graph.Edge)) error {
	w, err := c.open(ctx, c)
	if err != nil {
		return err
	}
	wanted := func(v int32) bool { return r.Mate == nil || r.Mate[v] == graph.Free }
	return c.eachPart(ctx, r, func(part int) error {
		var edges []graph.Edge
		return w.eachRow(ctx, part, wanted, func(row exactRow) {
			edges = edges[:0]
			for v := row.columns.Lo; v < row.columns.Hi; v++ {
				if !wanted(v) {
					continue
				}
				if e, exists := c.edge(row.u, v, row.weight(v)); exists {
					edges = append(edges, e)
				}
			}
			visit(edges)
		})
	})
}

func (c computed) Scan(ctx context.Context, r Request, pass *scan.Scan) error {
	return c.search(ctx, r, pass, pass.Query())
}

func (c computed) search(ctx context.Context, r Request, pass *scan.Scan, q *scan.Query) error {
	if r.Lo == r.Hi {
		return nil
	}
	w, err := c.open(ctx, c)
	if err != nil {
		return err
	}
	for i := range q.Searches {
		run := w.searcher(&q.Searches[i], q.Sign)
		err := c.eachPart(ctx, r, func(part int) (err error) {
			pass.Seek(q, &q.Searches[i], func(seeker *scan.Seeker) { err = run(ctx, part, seeker) })
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (c computed) All(ctx context.Context) ([]graph.Edge, error) {
	all := make([]graph.Edge, 0, c.Edges)
	err := c.Visit(ctx, Request{Hi: c.Parts, InOrder: true}, func(edges []graph.Edge) { all = append(all, edges...) })
	return all, err
}

func (computed) Release(context.Context) error { return nil }
