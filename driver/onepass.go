package driver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/ingest"
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/usage"
	"example.com/augmatch/stream"
	"example.com/augmatch/unweighted"
)

// This file feeds the input to the one-pass algorithms.

// matcher is any of them.
type matcher struct {
	feed    func(graph.Edge)
	finish  func(context.Context) (stream.Result, error)
	weighed bool // it takes weights into account
}

func (s *solve) newMatcher(weighted bool) matcher {
	options := stream.Options{Edges: s.StreamLength, Sample: s.Sample, Beta: s.Beta, Budget: s.Budget, Seed: s.Seed}
	switch {
	case s.Method == LocalRatio:
		m := stream.NewLocalRatio(stream.DefaultSlack)
		return matcher{m.Feed, func(context.Context) (stream.Result, error) { return m.Finish(), nil }, true}
	case weighted:
		m := stream.NewRandomOrder(options)
		return matcher{m.Feed, m.Finish, true}
	}
	m := unweighted.NewRandomOrder(options)
	return matcher{func(e graph.Edge) { m.Feed(e.U, e.V) }, m.Finish, false}
}

func (s *solve) onePass(ctx context.Context) error {
	var index names.Index
	summary := &s.result.Summary
	if s.Method == RandomOrder && s.StreamLength == 0 && s.pipe() != "" {
		return usage.Error("--method random-order must know the length of a pipe in advance; pass --edges")
	}
	s.announce()
	summary.Passes = 1
	if s.Method == RandomOrder && s.StreamLength == 0 {
		g, err := s.pass(ctx, &index, nil, func([]graph.Edge) error { return nil })
		if err != nil {
			return err
		}
		s.StreamLength = g.Edges
		summary.Passes++
	}
	var m matcher // chosen by the first file
	g, err := s.pass(ctx, &index, func(l *input.Layout) error {
		if m.feed == nil {
			m = s.newMatcher(l.Weighted)
		} else if l.Weighted && !m.weighed {
			return input.At(l.Name, 0, errors.New("it has weights and the first input has none; give a weighted input first"))
		}
		return nil
	}, func(edges []graph.Edge) error {
		for _, e := range edges {
			if e.W > math.MaxFloat64/16 {
				return ingest.ErrOverflow
			}
			m.feed(e)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if m.feed == nil {
		m = s.newMatcher(true) // staged edges may fill no file
	}
	s.describe(g)
	began := time.Now()
	found, err := m.finish(ctx)
	if err != nil {
		return err
	}
	if !(found.UpperBound <= math.MaxFloat64) {
		return ingest.ErrOverflow
	}
	for e := range found.Matching.Edges() {
		if s.forbidden[mix.Pack(e.U, e.V)] {
			found.Matching.Remove(e.U) // a later row forbade it
		}
	}
	s.warnOfStream(found, g)
	s.result.names, s.result.pairs.Matching = index.Dictionary(), found.Matching.Grown(g.Vertices)
	s.result.certificate = dual.Certificate{Price: found.Price}
	summary.Stop, summary.StoredEdges, summary.Branches = StopDone, int64(found.Stored), found.Branches
	summary.Stages = append(summary.Stages, Stage{Name: "Finish", Seconds: time.Since(began).Seconds()})
	round := engine.RoundRecord{Phase: engine.PhaseStart, Weight: found.Matching.Total(), Seconds: time.Since(s.began).Seconds()}
	s.record(engine.State{Proof: engine.Proof{Bound: found.UpperBound}, Record: engine.Record{Rounds: []engine.RoundRecord{round}}})
	return nil
}

func (s *solve) warnOfStream(found stream.Result, g ingest.Graph) {
	if found.OverBudget {
		s.warn("storage passed its budget, so the edges are probably not in random order: " +
			"the guarantee of more than half the optimum is lost, though the matching and the bound still hold")
	}
	if given := s.StreamLength; s.Method == RandomOrder && (given > 2*g.Report.Rows+1 || 2*given < g.Edges) {
		s.warn(fmt.Sprintf("--edges is %d but the stream had %d, so the sample had the wrong size", given, g.Edges))
	}
}
