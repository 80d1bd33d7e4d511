package transforms

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/stage"
)

// sentTo returns what three shards send to one of three that follow. The second is the slowest.
func sentTo(receiver int) (sent []note[engine.Solve]) {
	solve := engine.NewSolve(engine.Job{Run: "run"}, engine.State{})
	for from, seconds := range []float64{1, 3, 2} {
		ended := note[engine.Solve]{From: from, Senders: 3, Spent: stage.Time{Stage: "FanOut", Seconds: seconds}}
		send(solve, ended, 3, func(_ int64, n note[engine.Solve]) {
			if n.To == receiver {
				sent = append(sent, n)
			}
		})
	}
	return sent
}

func TestNotesMayComeTwiceAndInAnyOrder(t *testing.T) {
	for seed := range 20 {
		sent := slices.Concat(sentTo(1), sentTo(1)[seed%3:])
		graphtest.Rand(seed).Shuffle(len(sent), func(i, j int) { sent[i], sent[j] = sent[j], sent[i] })

		solve, shard, err := receive(sent)
		require.NoError(t, err)
		require.Equal(t, 1, shard)
		require.Equal(t, "run", solve.Run)
		require.Equal(t, stage.Times{{Stage: "FanOut", Seconds: 3}}, solve.Record.Times)
	}
}

func TestAMissingShardIsAnError(t *testing.T) {
	for lost := range 3 {
		_, _, err := receive(slices.Delete(sentTo(2), lost, lost+1))
		require.ErrorContains(t, err, "is missing")
	}
}
