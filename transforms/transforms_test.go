package transforms

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/families/graphtest"
)

// sentTo returns what three shards of FanOut send to one shard of Match. The second is the slowest.
func sentTo(receiver int) (sent []edgeCopies) {
	for index, seconds := range []float64{1, 3, 2} {
		sender := solveShard{Index: index, Count: 3}
		sender.Of.Record.Times = []engine.StageTime{{Stage: "FanOut", Seconds: seconds}}
		blocks := []engine.Copies{{To: 0, Count: index}, {To: 1, Count: 10 + index}, {To: 2}}
		send(sender, blocks, func(_ int64, c edgeCopies) {
			if c.Block.To == receiver {
				sent = append(sent, c)
			}
		})
	}
	return sent
}

func TestCopiesMayComeTwiceAndInAnyOrder(t *testing.T) {
	for seed := range 20 {
		sent := slices.Concat(sentTo(1), sentTo(1)[seed%3:])
		graphtest.Rand(seed).Shuffle(len(sent), func(i, j int) { sent[i], sent[j] = sent[j], sent[i] })

		receiver, blocks, err := received(sent)
		require.NoError(t, err)
		require.Equal(t, []engine.Copies{{To: 1, Count: 10}, {To: 1, Count: 11}, {To: 1, Count: 12}}, blocks)
		require.Equal(t, 1, receiver.Index)
		require.Equal(t, 3.0, receiver.Of.Seconds())
	}
}

func TestAMissingShardIsAnError(t *testing.T) {
	for lost := range 3 {
		_, _, err := received(slices.Delete(sentTo(2), lost, lost+1))
		require.ErrorContains(t, err, "is missing")
	}
}
