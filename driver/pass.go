package driver

import (
	"context"
	"fmt"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/store/names"
)

// pass reads the input once in this process, and calls visit with its edges between the ids
// that index gives. Repeated pairs stay repeated, but none comes after a row has forbidden it.
func (s *solve) pass(ctx context.Context, index *names.Index, begin func(*input.Layout) error, visit func([]graph.Edge) error) (ingest.Graph, error) {
	var (
		g       ingest.Graph
		targets names.Side
		err     error
	)
	rules := s.rules()
	reader := input.Reader{Options: rules.Options, Table: &index.Table, Emit: func(rows []graph.Edge) error {
		edges := rows[:0]
		for _, row := range rows {
			switch u, v := index.ID(names.Left, row.U), index.ID(targets, row.V); {
			case math.IsNaN(row.W):
			case u == v:
				g.Skipped.Loops++
			case math.IsInf(row.W, -1):
				g.Skipped.Forbidden++
				s.forbidden[mix.Pack(u, v)] = true
			case len(s.forbidden) > 0 && s.forbidden[mix.Pack(u, v)]:
				g.Skipped.Repeated++
			case row.W <= 0 && !rules.Problem.ReadsAllWeights():
				g.Skipped.NonPositive++
			case rules.Problem.CutsOff(row.W):
				g.Skipped.CutOff++
			default:
				edges = append(edges, graph.Edge{U: min(u, v), V: max(u, v), W: row.W})
			}
		}
		g.Edges += int64(len(edges))
		if index.Len() > names.MaxVertices {
			return names.ErrTooMany
		}
		need := memory.Total(streamBytes[s.Method]*int64(index.Len()) + 3*int64(len(index.Table.Data)) + 32*int64(len(s.forbidden)))
		if err := s.limit.Check("the input so far", need); err != nil {
			return fmt.Errorf("%w; --method layered with --memory takes less", err)
		}
		return visit(edges)
	}}
	g.Report, err = reader.ReadAll(ctx, s.source, func(l *input.Layout) error {
		if l.Bipartite {
			targets = names.Right
		}
		if begin == nil {
			return nil
		}
		return begin(l)
	})
	g.Vertices = index.Len()
	return g, err
}

// pipe returns the name of an input that can be read only once, or "".
func (s *solve) pipe() string {
	for i, once := range s.source.Once {
		if once {
			return s.source.Files[i].Name
		}
	}
	return ""
}
