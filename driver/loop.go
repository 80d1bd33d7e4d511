package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/store/ingest"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/workdir"
	"example.com/augmatch/internal/words"
)

// This file holds the loop that all iterating methods share.

// newJob configures the engine, and shelves the pairs of a start file.
func (s *solve) newJob(ctx context.Context, shelf workdir.Shelf, g ingest.Graph, identity string) (engine.Job, error) {
	job := engine.Job{
		Shelf: shelf, Graph: g, Shards: 1, Method: string(s.Method), Start: s.Start, Epsilon: s.Epsilon, Seed: s.Seed,
		MaxRounds: max(0, s.MaxRounds), KeyBudget: cmp.Or(s.Budget, 4*g.Vertices+1<<16), Grid: s.Grid, Layers: s.Layers,
	}
	if s.MaxRounds == 0 {
		job.MaxRounds = -1
	}
	if s.Method == MultiPass {
		job.Method = engine.Layered
	} else if s.Objective != MaxWeight {
		job.Method = string(s.Objective)
	}
	var given []int32
	if s.startsFromFile() {
		var err error
		if given, err = s.readStart(g.Report.Bipartite); err != nil {
			return job, err
		}
		job.Start = engine.StartGiven
	}
	if job.Run = runName(job, identity, given); job.Start != engine.StartGiven {
		return job, nil
	}
	return job, engine.Mates.Put(ctx, shelf, job.GivenName(), given)
}

// loadStart reads a start file, before the long work of reading the graph.
func (s *solve) loadStart(ctx context.Context) (err error) {
	if s.startsFromFile() {
		s.startPairs, err = results.ReadPairs(ctx, s.Start)
	}
	return err
}

// readStart turns the start's pairs into mates, dropping those with a vertex that is gone.
func (s *solve) readStart(bipartite bool) ([]int32, error) {
	index, m := names.NewIndex(s.result.names), graph.NewMatching(s.result.names.Len())
	targets := names.Left
	if bipartite {
		targets = names.Right
	}
	for _, pair := range s.startPairs {
		u, v := index.Find(names.Left, pair.Source), index.Find(targets, pair.Target)
		if u == names.Unknown || v == names.Unknown || u == v {
			s.result.Summary.DroppedPairs++
		} else if !m.AddIfFree(graph.Edge{U: u, V: v}) {
			return nil, input.At(s.Start, pair.Line, fmt.Errorf("%q or %q is matched twice", pair.Source, pair.Target))
		}
	}
	s.startPairs = nil
	return m.Mate, nil
}

// advance takes a solve further by at least one step.
type advance func(ctx context.Context, state engine.State) (engine.State, error)

// iterate advances until the proof, a limit or an interrupt, and takes the result.
// settle runs after each advance that completes.
func (s *solve) iterate(ctx context.Context, job engine.Job, state engine.State, next advance, settle func(engine.State) error) error {
	limited := ctx
	if s.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithDeadline(ctx, s.began.Add(s.TimeLimit))
		defer cancel()
	}
	s.record(state)
	stop := job.Finished(state)
	for ; stop == ""; stop = job.Finished(state) {
		allowed := limited
		if state.Matching == "" {
			// Without a start there would be nothing to write.
			if allowed = ctx; !job.Shelf.Remote && !job.IsSingle() {
				allowed = context.WithoutCancel(ctx)
			}
		}
		after, err := state, allowed.Err()
		if err == nil {
			after, err = next(allowed, state)
		}
		if err != nil && allowed.Err() != nil {
			if state = job.Latest(context.WithoutCancel(ctx), state); state.Matching == "" {
				return allowed.Err()
			}
			if stop = cmp.Or(job.Finished(state), StopTimeLimit); ctx.Err() != nil && stop == StopTimeLimit {
				stop = StopInterrupt
			}
			break
		}
		if err == nil && after.Step == state.Step {
			err = errors.New("a step changed nothing, which is a fault in augmatch")
		}
		if err == nil {
			state, err = after, settle(after)
		}
		if err != nil {
			return err
		}
		job.Shelf.Forget(state.Live()...)
		s.record(state)
	}
	s.record(state)
	return s.take(context.WithoutCancel(ctx), job, state, stop)
}

func (s *solve) take(ctx context.Context, job engine.Job, state engine.State, stop string) (err error) {
	summary := &s.result.Summary
	summary.Stop, summary.Passes, summary.StoredEdges = stop, 1+state.Passes, state.Stored
	for _, t := range state.Times {
		summary.Stages = append(summary.Stages, Stage{t.Stage, t.Seconds})
	}
	if summary.DroppedPairs += state.Dropped; summary.DroppedPairs > 0 {
		s.note("dropped " + words.Count(int64(summary.DroppedPairs), "pair") + " of the start that the graph no longer has")
	}
	if s.result.matching, err = engine.Matchings.Get(ctx, job.Shelf, state.Matching); err != nil || state.Proof == "" {
		return err
	}
	s.result.certificate, err = engine.Certificates.Get(ctx, job.Shelf, state.Proof)
	return err
}
