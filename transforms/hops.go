package transforms

import (
	"context"
	"encoding/json"
	"time"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/envelope"
)

// This file turns typed functions into hops.

// call is one run of a hop. The hop may change State.
type call[Job, State any] struct {
	envelope.Envelope[Job, State]
	shard int
	inbox [][]byte
}

type spender interface {
	Spend(stage string, seconds float64)
}

func newHop[Job, State any](name string, run func(context.Context, *call[Job, State]) ([][]byte, error)) hop {
	return hop{name, func(ctx context.Context, state []byte, shard int, inbox [][]byte) ([]byte, [][]byte, error) {
		began := time.Now()
		e, err := envelope.Open[Job, State](state)
		if err != nil {
			return nil, nil, err
		}
		c := &call[Job, State]{e, shard, inbox}
		outbox, err := run(ctx, c)
		if err != nil {
			return nil, nil, err
		}
		if s, timed := any(&c.State).(spender); timed {
			s.Spend(name, time.Since(began).Seconds())
		}
		state, err = c.Close()
		return state, outbox, err
	}}
}

// lone makes a hop that only changes the state.
func lone[Job, State any](name string, run func(Job, context.Context, State) (State, error)) hop {
	return newHop(name, func(ctx context.Context, c *call[Job, State]) (_ [][]byte, err error) {
		c.State, err = run(c.Job, ctx, c.State)
		return nil, err
	})
}

// sharded makes a hop that sends one small result to the hop that gathers.
func sharded[Job, State, Result any](name string, run func(Job, context.Context, State, int) (Result, error)) hop {
	return newHop(name, func(ctx context.Context, c *call[Job, State]) ([][]byte, error) {
		result, err := run(c.Job, ctx, c.State, c.shard)
		if err != nil {
			return nil, err
		}
		data, err := json.Marshal(result)
		return [][]byte{data}, err
	})
}

// gathering makes the hop that takes every shard's result.
func gathering[Job, State, Result any](name string, run func(Job, context.Context, State, []Result) (State, error)) hop {
	return newHop(name, func(ctx context.Context, c *call[Job, State]) (_ [][]byte, err error) {
		results := make([]Result, len(c.inbox))
		for i, data := range c.inbox {
			if err := json.Unmarshal(data, &results[i]); err != nil {
				return nil, err
			}
		}
		c.State, err = run(c.Job, ctx, c.State, results)
		return nil, err
	})
}

// solveCall is a call in a step of a solve.
type solveCall = call[engine.Job, engine.State]

// when makes a stage of a solve due if the solve is not over and the state calls for it.
func when(due func(engine.Job, engine.State) bool) func([]byte) (width, error) {
	return func(state []byte) (width, error) {
		e, err := envelope.Open[engine.Job, engine.State](state)
		if err != nil || e.Job.Finished(e.State) != "" || !due(e.Job, e.State) {
			return width{}, err
		}
		return width{e.Job.Shards, e.Job.Shelf.Remote}, nil
	}
}
