package blossom

import (
	"cmp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
)

func TestEventsLeaveByTimeAndThenInTheOrderTheyCame(t *testing.T) {
	var q eventQueue
	for seed := range 40 {
		r := graphtest.Rand(seed)
		now := r.Int64N(1000)
		q.reset(now)

		var waiting []event
		for turn := range 10 {
			for range r.IntN(400) {
				e := event{vertex: int32(turn), arc: r.Uint32(), time: now + r.Int64N(1<<seed)}
				q.push(e)
				waiting = append(waiting, e)
			}
			slices.SortStableFunc(waiting, func(a, b event) int { return cmp.Compare(a.time, b.time) })

			for range r.IntN(len(waiting) + 1) {
				e, ok := q.pop()
				require.True(t, ok)
				require.Equal(t, waiting[0], e)
				waiting = waiting[1:]
				now = e.time
			}
			require.Equal(t, len(waiting), q.size)
		}
	}

	q.reset(0)
	_, ok := q.pop()
	require.False(t, ok)
}
