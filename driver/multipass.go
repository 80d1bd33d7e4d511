package driver

import (
	"context"
	"errors"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/stages"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/internal/usage"
)

// This file is part 2 of the paper's Theorem 1.2: the steps of the default method, in this
// process, with each scan reading the input again.

var errChanged = errors.New("the input changed between two passes")

func (s *solve) multiPass(ctx context.Context) error {
	if pipe := s.pipe(); pipe != "" {
		return usage.Error("--method multi-pass reads its input several times, and " + pipe + " is a pipe; give it a file, or use --method layered or random-order")
	}
	s.announce()
	var index names.Index
	// read returns a hash of the edges, so that a proof never mixes two versions of the input.
	read := func(ctx context.Context, visit func([]graph.Edge) error) (g ingest.Graph, hash uint64, err error) {
		g, err = s.pass(ctx, &index, nil, func(edges []graph.Edge) error {
			for _, e := range edges {
				hash += mix.Pair(math.Float64bits(e.W), e.U, e.V)
			}
			return visit(edges)
		})
		return g, hash, err
	}
	ignore := func([]graph.Edge) error { return nil }
	g, first, err := read(ctx, ignore)
	if err == nil && len(s.forbidden) > 0 {
		g, first, err = read(ctx, ignore) // now without the rows that came before their pair was forbidden
		s.result.Summary.Passes++
	}
	if err != nil {
		return err
	}
	s.result.names = index.Dictionary()
	s.describe(g)
	reread := func(ctx context.Context, visit func([]graph.Edge)) error {
		_, hash, err := read(ctx, func(edges []graph.Edge) error {
			if index.Len() > g.Vertices {
				return errChanged
			}
			visit(edges)
			return nil
		})
		if err == nil && hash != first {
			return errChanged
		}
		return err
	}
	job, err := s.newJob(edges.Graph{Vertices: g.Vertices, Edges: g.Edges, TwoSided: g.Report.Bipartite, Parts: 1, Pass: reread})
	if err != nil {
		return err
	}
	job.Store = workdir.Store{Token: workdir.NewToken()}
	defer job.Store.Forget()
	if err := s.applyRules(ctx, &job, g.Report); err != nil {
		return err
	}
	if err := s.nameRun(ctx, &job, ""); err != nil {
		return err
	}
	step := func(ctx context.Context, state engine.State) (engine.State, error) {
		solve := engine.NewSolve(job, state)
		err := stages.StepHere(ctx, &solve)
		return solve.State(), err
	}
	return s.iterate(ctx, job, engine.State{}, step, func(engine.State) error { return nil })
}
