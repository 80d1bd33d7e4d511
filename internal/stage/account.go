package stage

import (
	"context"
	"slices"
	"sync"
)

// Time is the time spent in a part. Of a part that is spread, it is the slowest shard's.
type Time struct {
	Stage   string
	Seconds float64
	Spread  bool // the work divides among workers
}

// Times has an entry for each part that has run.
type Times []Time

// Add returns the times with more added. Copies of a task share the old ones, so they stay as they are.
func (times Times) Add(more Time) Times {
	at := slices.IndexFunc(times, func(t Time) bool { return t.Stage == more.Stage && t.Spread == more.Spread })
	if at < 0 {
		return append(slices.Clip(times), more)
	}
	times = slices.Clone(times)
	times[at].Seconds += more.Seconds
	return times
}

type counterKey struct{}

// WithCounters returns a context under which Count calls add. Calls never overlap.
func WithCounters(ctx context.Context, add func(name string, count int64)) context.Context {
	var mu sync.Mutex
	return context.WithValue(ctx, counterKey{}, func(name string, count int64) {
		mu.Lock()
		defer mu.Unlock()
		add(name, count)
	})
}

// Count adds to one of the runner's counters, if there is a runner.
func Count[N int | int64](ctx context.Context, name string, count N) {
	if add, ok := ctx.Value(counterKey{}).(func(string, int64)); ok {
		add(name, int64(count))
	}
}
