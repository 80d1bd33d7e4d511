package workdir

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"example.com/augmatch/internal/memory"
)

// watchInterval is how often a worker looks whether its run still owns the directory.
const watchInterval = time.Second

// confirmed remembers the latest look that found all well, so that a process with many
// goroutines and short stages reads the record no more often than one would.
var confirmed struct {
	sync.Mutex
	token string
	at    time.Time
}

// WhileOwned runs a stage's work. On a remote worker it stops the work once the run has been
// halted or has lost the directory. That is the only way to stop a job on every runner.
func (s Store) WhileOwned(ctx context.Context, work func(context.Context) error) error {
	if !s.Remote || !s.Owned {
		return work(ctx)
	}
	if err := s.checkOwner(ctx); err != nil {
		return err
	}

	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		for pause(ctx, watchInterval/2) == nil {
			if err := s.checkOwner(ctx); errors.Is(err, ErrDisowned) {
				cancel(err)
			}
		}
	}()

	err := work(ctx)
	if cause := context.Cause(ctx); errors.Is(cause, ErrDisowned) {
		return cause
	}
	return err
}

func (s Store) checkOwner(ctx context.Context) error {
	confirmed.Lock()
	defer confirmed.Unlock()
	if confirmed.token == s.Token && time.Since(confirmed.at) < watchInterval/2 {
		return nil
	}

	o, err := s.Dir.readOwner(ctx)
	switch {
	case err != nil:
		return err
	case o.Token == "":
		return fmt.Errorf("%s: %w, or this worker sees another folder at that path", s.Dir, ErrDisowned)
	case o.Token != s.Token || o.Halted:
		return fmt.Errorf("%s: %w", s.Dir, ErrDisowned)
	}
	confirmed.token = s.Token
	confirmed.at = time.Now()
	return nil
}

// turn lets one stage at a time work in a process that has a memory limit.
var turn = make(chan struct{}, 1)

// Work runs a stage's work while the run owns the directory. On a remote worker it also keeps the
// memory limit, which the driver does for its own process.
func (s Store) Work(ctx context.Context, work func(context.Context) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if s.Remote && s.Exclusive {
		select {
		case turn <- struct{}{}:
		case <-ctx.Done():
			return ctx.Err()
		}
		defer func() { <-turn }()
		defer memory.Confine(s.Memory)()
	}
	if s.Exclusive {
		// A stage begins with a few large arrays, faster than the collector would free the last one's.
		memory.Collect()
	}
	memory.Recycle()
	return s.WhileOwned(ctx, work)
}
