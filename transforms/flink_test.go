package transforms

import (
	"flag"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal"
	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/engine"
)

// loads has, for each bundle that got any, how many shards it got. Flink runs one bundle a slot.
var loads struct {
	sync.Mutex
	counts []int
}

type countShardsFn struct{ count int }

func init() { registerDoFn[countShardsFn]() }

func (fn *countShardsFn) StartBundle()                                         { fn.count = 0 }
func (fn *countShardsFn) ProcessElement(int64, func(*note[engine.Solve]) bool) { fn.count++ }

func (fn *countShardsFn) FinishBundle() {
	loads.Lock()
	defer loads.Unlock()
	if fn.count > 0 {
		loads.counts = append(loads.counts, fn.count)
	}
}

func TestFlinkSpreadsShardsEvenly(t *testing.T) {
	endpoint := os.Getenv("AUGMATCH_FLINK_ENDPOINT")
	if endpoint == "" {
		t.Skip("scripts/test-flink.sh runs this test")
	}
	require.NoError(t, flag.Set("endpoint", endpoint))
	require.NoError(t, flag.Set("environment_type", "LOOPBACK"))
	require.NoError(t, flag.Set("worker_binary", os.DevNull))
	beam.Init()
	slog.SetDefault(slog.New(slog.DiscardHandler))

	for slots := 2; slots <= 4; slots++ {
		require.NoError(t, flag.Set("parallelism", fmt.Sprint(slots)))
		p, s := beam.NewPipelineWithRoot()
		solve := engine.NewSolve(engine.Job{Shards: 2 * slots, Slots: slots}, engine.State{})
		beam.ParDo0(s, &countShardsFn{}, beam.GroupByKey(s, beam.ParDo(s, &spreadFn[engine.Solve]{engine.Scan}, beam.Create(s, solve))))
		_, err := universal.Execute(t.Context(), p)
		require.NoError(t, err)

		loads.Lock()
		counts := loads.counts
		loads.counts = nil
		loads.Unlock()
		t.Logf("shards by slot at parallelism %d: %v", slots, counts)
		require.Equal(t, slices.Repeat([]int{2}, slots), counts)
	}
}
