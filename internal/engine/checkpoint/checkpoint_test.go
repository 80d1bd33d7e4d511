package checkpoint

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/engine/stages"
	"example.com/augmatch/internal/stage"
)

func roundTrip(t *testing.T, s engine.State) engine.State {
	t.Helper()
	text, err := json.Marshal(Of(s))
	require.NoError(t, err)
	var stored Checkpoint
	require.NoError(t, json.Unmarshal(text, &stored))
	return stored.state()
}

func TestACheckpointKeepsEveryPartOfTheState(t *testing.T) {
	want := engine.State{
		Step:     1,
		Matching: engine.Matching{Name: "m", Weight: 2, Maximal: true},
		Proof:    engine.Proof{Name: "p", Bound: 3, Optimal: true},
		Candidate: engine.Candidate{
			Name: "k", Bound: 4, MadeBy: engine.Bound, Unchecked: true, Rounded: true, Rescans: 5, LastBound: 6, LastShortfall: 7,
		},
		Core:     engine.Core{Name: "c", Edges: 8, Whole: true, Prices: "y", Fineness: 9, Guide: "g"},
		Division: engine.Division{Prices: "r", Loads: "l", Exhausted: true},
		Search:   engine.Search{Pending: engine.Exact, Stalls: 10, BlockSize: 11, Stop: engine.StopStalled},
		Record: engine.Record{
			Rounds: []engine.RoundRecord{{Phase: engine.PhaseLayered, Weight: 12, Bound: 13, Keys: 14, Pairs: 22, Seconds: 15}},
			Keys:   16, Passes: 17, Stored: 18, Dropped: 19,
			Times: stage.Times{{Stage: "Scan", Seconds: 20, Spread: true}}, Unbooked: 21,
		},
	}
	require.Equal(t, want, roundTrip(t, want))

	want.Core.Capacities = "b"
	want.Search = engine.Search{Strict: true}
	require.Equal(t, want, roundTrip(t, want))
}

func TestACheckpointKeepsEveryStage(t *testing.T) {
	for _, name := range stages.Loop(-1).Stages() {
		s := engine.State{Search: engine.Search{Pending: name}}
		require.Equal(t, s, roundTrip(t, s))
		require.True(t, isStage(name), name)
	}
	require.False(t, isStage("bound"))
}
