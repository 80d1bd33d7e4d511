package driver

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/assignment"
	"example.com/augmatch/internal/engine/scanning"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/store/names"
)

// This file holds the loop that all iterating methods share.

func (o Options) engineMethod() engine.Method {
	if p := o.problem(); p.UsesAllWeights() || p.HasCapacities() || p.Keeps || o.Method == Auction {
		return engine.MethodAssign
	}
	return engine.Method(o.Method)
}

// newJob configures the engine.
func (s *solve) newJob(g edges.Graph) (engine.Job, error) {
	if s.held.Beyond != "" {
		return engine.Job{}, s.refuse(g, 0)
	}
	job := engine.Job{
		Graph: g, Problem: s.problem(), Shards: 1,
		Method: s.engineMethod(), Start: engine.Start(s.Start), Epsilon: s.Epsilon, Seed: s.Seed,
		MaxRounds: max(0, s.MaxRounds), KeyBudget: cmp.Or(s.Budget, 4*g.Vertices+1<<16), Grid: s.Grid, Layers: s.Layers,
	}
	if s.MaxRounds == 0 {
		job.MaxRounds = -1
	}
	if job.Method == engine.MethodAssign {
		job.Regions = 1
		return job, nil // nameAssignment fits it, once the capacities give the core its size
	}
	err := s.fit(&job, 0)
	return job, err
}

// nameRun names the job after all that steers it, and stores the pairs of a start file.
func (s *solve) nameRun(ctx context.Context, job *engine.Job, identity string) error {
	if !s.startsFromPairs() {
		job.Run = runName(*job, identity, nil)
		return nil
	}
	given, err := s.readStart(job.Graph.TwoSided)
	if err != nil {
		return err
	}
	job.Start = engine.StartGiven
	job.Run = runName(*job, identity, given)
	return engine.Mates.Put(ctx, job.Store, job.GivenName(), given)
}

// nameAssignment is nameRun for a job that Assign solves. It stores the capacities.
func (s *solve) nameAssignment(ctx context.Context, job *engine.Job, saved manifest) error {
	if saved.Graph.Report.Bipartite {
		job.Problem.Lefts, _ = slices.BinarySearch(s.result.names.Sides, names.Right)
	}
	capacity := s.open.capacity
	job.CoreBudget = assignment.Problem(*job, capacity).Budget()
	if err := s.fit(job, 0); err != nil {
		return err
	}

	var given []int32
	if s.hasCapacities() {
		given = capacity
	}
	job.Run = runName(*job, saved.identity(), given)
	return assignment.Capacities.Put(ctx, job.Store, job.GivenName(), capacity)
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
	for job.Finished(state) == "" {
		allowed := allowance(ctx, limited, job, state)
		if allowed.Err() != nil {
			return s.stopEarly(ctx, job, state)
		}
		after, err := next(allowed, state)
		switch {
		case err != nil && allowed.Err() != nil:
			return s.stopEarly(ctx, job, state)
		case err != nil:
			return err
		case after.Step == state.Step:
			return errors.New("a step changed nothing, which is a fault in augmatch")
		}

		state = after
		if !state.Started() {
			continue // a guess is not worth a checkpoint
		}
		if err := settle(state); err != nil {
			return err
		}
		job.Store.Forget(append(state.Live(), job.Graph.Live()...)...)
		s.record(state)
	}
	return s.take(ctx, job, state, string(job.Finished(state)))
}

// allowance returns the context for the next advance. The time limit does not cut the start, since
// there would be nothing to write. Nor does an interrupt, where the start is a short scan.
func allowance(ctx, limited context.Context, job engine.Job, state engine.State) context.Context {
	switch {
	case state.Started():
		return limited
	case job.Store.Remote || engine.Next(job, state) == engine.Single:
		return ctx
	default:
		return context.WithoutCancel(ctx)
	}
}

// stopEarly takes the best that was reached before the time limit or an interrupt.
func (s *solve) stopEarly(ctx context.Context, job engine.Job, state engine.State) error {
	state = job.Latest(context.WithoutCancel(ctx), state)
	if !state.Started() {
		return ctx.Err()
	}
	s.record(state)

	cause := StopTimeLimit
	switch {
	case job.Proven(state):
		cause = StopProven
	case ctx.Err() != nil:
		cause = StopInterrupt
	}
	return s.take(ctx, job, state, cmp.Or(string(job.Finished(state)), cause))
}

// take makes the state the result, even after an interrupt.
func (s *solve) take(ctx context.Context, job engine.Job, state engine.State, stop string) error {
	ctx = context.WithoutCancel(ctx)
	summary := &s.result.Summary
	summary.Stop = stop
	if stop == StopTooLarge && s.Method != Paper {
		s.warnOfCore(job)
	}
	if stop == StopRounded {
		s.warn("the weights span more digits than a proof can hold, so they were rounded, and the pairs may not be the very best")
	}
	summary.Passes += 1 + state.Record.Passes
	summary.StoredEdges = state.Record.Stored
	for _, t := range state.Record.Times {
		summary.Stages = append(summary.Stages, Stage{t.Stage, t.Seconds, t.Spread})
	}
	summary.DroppedPairs += state.Record.Dropped
	if summary.DroppedPairs > 0 {
		s.note("dropped " + words.Count(int64(summary.DroppedPairs), "pair") + " of the start that the graph no longer has")
	}

	ended := engine.NewSolve(job, state)
	found, err := scanning.SolverOf(job).Result(ctx, &ended)
	if err != nil {
		return err
	}
	if err := s.checkShortage(job, stop, found); err != nil {
		return err
	}
	s.result.pairs, s.result.certificate, s.result.stack = found.Pairs, found.Certificate, found.Stack
	s.restorePairs(job.Method == engine.MethodAssign)
	s.inRowOrder()
	s.result.addUnchosen(s.unchosen)
	return nil
}
