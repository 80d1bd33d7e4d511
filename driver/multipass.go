package driver

import (
	"context"
	"errors"
	"math"
	"time"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/mix"
	"example.com/augmatch/internal/store/ingest"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/layered"
	"example.com/augmatch/unweighted"
)

// This file is part 2 of the paper's Theorem 1.2: the steps of the default method, in this
// process, with each scan reading the input again.

var errChanged = errors.New("the input changed between two passes")

func (s *solve) multiPass(ctx context.Context) error {
	if pipe := s.pipe(); pipe != "" {
		return usage("--method multi-pass reads its input several times, and " + pipe + " is a pipe; give it a file, or use --method layered or random-order")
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
	g, first, err := read(ctx, func([]graph.Edge) error { return nil })
	if err != nil {
		return err
	}
	s.result.names = index.Dictionary()
	s.describe(g)
	shelf := workdir.Shelf{Token: newToken()}
	defer shelf.Forget()
	job, err := s.newJob(ctx, shelf, g, "")
	if err != nil {
		return err
	}
	job.Reread = func(ctx context.Context, visit func([]graph.Edge)) error {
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
	return s.iterate(ctx, job, engine.State{}, func(ctx context.Context, state engine.State) (engine.State, error) {
		return stepInProcess(ctx, job, state)
	}, func(engine.State) error { return nil })
}

// stepInProcess is transforms.Step without Beam.
func stepInProcess(ctx context.Context, job engine.Job, state engine.State) (engine.State, error) {
	type stage = func(context.Context, engine.State) (engine.State, error)
	oneShard := func(shard func(context.Context, engine.State, int) (int, error), gather func(context.Context, engine.State, []int) (engine.State, error)) stage {
		return func(ctx context.Context, state engine.State) (engine.State, error) {
			count, err := shard(ctx, state, 0)
			if err != nil {
				return state, err
			}
			return gather(ctx, state, []int{count})
		}
	}
	for _, next := range []struct {
		name string
		due  func(engine.State) bool
		run  stage
	}{
		{"Scan", job.ScanDue, oneShard(job.Scan, job.Absorb)},
		{"Price", job.PriceDue, job.Price},
		{"Round", job.RoundDue, func(ctx context.Context, state engine.State) (engine.State, error) {
			return roundInProcess(ctx, job, state)
		}},
		{"Group", job.BoundDue, job.Group},
		{"Bound", job.BoundDue, oneShard(job.SolveBlocks, job.Assemble)},
		{"Exact", job.ExactDue, job.Exact},
	} {
		if job.Finished(state) != "" || !next.due(state) {
			continue
		}
		began := time.Now()
		after, err := next.run(ctx, state)
		if err != nil {
			return state, err
		}
		state = after
		state.Spend(next.name, time.Since(began).Seconds())
	}
	if !state.Open {
		return state, nil
	}
	return job.EndStep(ctx, state)
}

func roundInProcess(ctx context.Context, job engine.Job, state engine.State) (engine.State, error) {
	m, err := engine.Matchings.Get(ctx, job.Shelf, state.Matching)
	if err != nil {
		return state, err
	}
	wanted, err := job.Wanted(ctx, state)
	if err != nil {
		return state, err
	}
	sides := layered.Partition(m, wanted, job.RoundSeed(state))
	g := graph.NewAdjacency(len(sides), layered.Crossing(wanted, m, sides))
	plan, err := layered.NewPlan(ctx, g, m, sides, state.Layers())
	if err != nil {
		return state, err
	}
	copies := plan.FanOut(g, m, sides, 0, plan.Len(), engine.SpareCopies)
	found, err := layered.Match(ctx, m, copies, layered.BlackBox{Budget: job.KeyBudget, Large: unweighted.Auction{}})
	if err != nil {
		return state, err
	}
	state.Keys = plan.Len()
	return job.EndRound(ctx, state, layered.Resolve(m, found), len(copies))
}
