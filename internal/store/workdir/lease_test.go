package workdir

import (
	"context"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/blob/cloudtest"
)

// inCloud returns a prefix whose owners renew often, and are dead after the given time.
func inCloud(t *testing.T, bucket string, deadAfter time.Duration) Dir {
	t.Helper()
	cloudtest.Services[bucket](t, nil)
	oldInterval, oldExpiry := renewInterval, expiry
	renewInterval, expiry = 50*time.Millisecond, deadAfter
	t.Cleanup(func() { renewInterval, expiry = oldInterval, oldExpiry })
	return Dir(bucket + "/work")
}

func everywhere(t *testing.T, test func(t *testing.T, d Dir)) {
	t.Helper()
	t.Run("disk", func(t *testing.T) { test(t, Dir(t.TempDir())) })
	inEveryCloud(t, time.Hour, test)
}

func inEveryCloud(t *testing.T, deadAfter time.Duration, test func(t *testing.T, d Dir)) {
	t.Helper()
	for bucket := range cloudtest.Services {
		t.Run(bucket[:2], func(t *testing.T) { test(t, inCloud(t, bucket, deadAfter)) })
	}
}

func mustAcquire(t *testing.T, d Dir, token string) (context.Context, *Lease) {
	t.Helper()
	held, lease, err := d.Acquire(t.Context(), token)
	require.NoError(t, err)
	return held, lease
}

func TestASecondRunIsToldWhoOwnsTheDirectory(t *testing.T) {
	everywhere(t, func(t *testing.T, d Dir) {
		_, first := mustAcquire(t, d, "first")
		_, _, err := d.Acquire(t.Context(), "second")
		require.ErrorIs(t, err, ErrBusy)
		require.ErrorContains(t, err, fmt.Sprint("process ", os.Getpid()))
		require.NoError(t, first.Confirm(t.Context()))

		require.NoError(t, first.Release(t.Context()))
		_, second := mustAcquire(t, d, "second")
		require.NoError(t, second.Release(t.Context()))
		left, err := blob.List(t.Context(), string(d))
		require.NoError(t, err)
		require.Empty(t, left)
	})
}

func TestRacingRunsNeverOwnAtOnce(t *testing.T) {
	everywhere(t, func(t *testing.T, d Dir) {
		var owners, turns atomic.Int32
		var runs sync.WaitGroup
		for run := range 6 {
			runs.Go(func() {
				for attempt := range 10 {
					_, lease, err := d.Acquire(t.Context(), fmt.Sprint(run, "-", attempt))
					if err != nil {
						assert.ErrorIs(t, err, ErrBusy)
						continue
					}
					assert.EqualValues(t, 1, owners.Add(1))
					assert.NoError(t, lease.Confirm(t.Context()))
					turns.Add(1)
					owners.Add(-1)
					assert.NoError(t, lease.Release(t.Context()))
				}
			})
		}
		runs.Wait()
		require.Positive(t, turns.Load())
	})
}

func TestASilentOwnerElsewhereIsReplacedAndNotices(t *testing.T) {
	inEveryCloud(t, 200*time.Millisecond, func(t *testing.T, d Dir) {
		held, paused := mustAcquire(t, d, "paused")

		paused.mu.Lock() // it cannot renew
		_, successor := mustAcquire(t, d, "successor")
		paused.mu.Unlock()

		<-held.Done()
		require.ErrorIs(t, context.Cause(held), ErrDisowned)
		require.NoError(t, paused.Release(t.Context()))
		require.NoError(t, successor.Confirm(t.Context()))
		require.NoError(t, successor.Release(t.Context()))
	})
}

func TestWorkersStopWhenTheirRunIsHaltedOrGone(t *testing.T) {
	everywhere(t, func(t *testing.T, d Dir) {
		for token, end := range map[string]func(*Lease, context.Context) error{"halted": (*Lease).Halt, "gone": (*Lease).Release} {
			_, lease := mustAcquire(t, d, token)
			s := Store{Dir: d, Token: token, Remote: true, Owned: true}
			err := s.WhileOwned(t.Context(), func(ctx context.Context) error {
				require.NoError(t, end(lease, t.Context()))
				<-ctx.Done()
				return numbers.Put(ctx, s, "late", []int64{1})
			})
			require.ErrorIs(t, err, ErrDisowned)
			_, err = blob.Stat(t.Context(), d.Path("late"))
			require.ErrorIs(t, err, os.ErrNotExist)

			err = s.WhileOwned(t.Context(), func(context.Context) error { return nil })
			require.ErrorIs(t, err, ErrDisowned)
			require.NoError(t, lease.Release(t.Context()))
		}
	})
}
