package memory

import (
	"maps"
	"runtime"
	"runtime/debug"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"
)

func TestTheTightestLimitOfTheMachineCounts(t *testing.T) {
	plain := map[string]string{
		"proc/self/status": "VmSize:\t 1048576 kB\nVmRSS:\t 1024 kB\nVmData:\t 102400 kB\nThreads:\t7\n",
		"proc/meminfo":     "MemTotal: 9999999 kB\nMemAvailable: 8388608 kB\nSwapFree: 1048576 kB\n",
		"proc/self/limits": "Max data size  unlimited  unlimited  bytes\nMax address space  unlimited  unlimited  bytes\n",
		"proc/self/cgroup": "4:memory:/old/job\n1:cpu:/\n0::/new/job\n",
	}
	for want, more := range map[Limit]map[string]string{
		{9<<30 + 1<<20, "this machine's free memory"}: {"sys/fs/cgroup/new/job/memory.max": "max\n"},
		{3 << 30, "the control group"}:                {"sys/fs/cgroup/new/job/memory.max": "5368709120\n", "sys/fs/cgroup/new/memory.max": "3221225472\n"},
		{2 << 30, "the control group"}:                {"sys/fs/cgroup/memory/memory.limit_in_bytes": "2147483648\n"},
		{817 << 20, "ulimit -v"}:                      {"proc/self/limits": "Max address space  2147483648  unlimited  bytes\n"},
		{925 << 20, "ulimit -d"}:                      {"proc/self/limits": "Max data size  1073741824  unlimited  bytes\n"},
	} {
		texts := maps.Clone(plain)
		maps.Copy(texts, more)
		files := fstest.MapFS{}
		for name, text := range texts {
			files[name] = &fstest.MapFile{Data: []byte(text)}
		}
		require.Equal(t, want, machine(files, 9, 72<<20))
	}
	require.True(t, machine(fstest.MapFS{}, 0, 72<<20).Fits(1<<60))
}

func currentLimit() int64 { return debug.SetMemoryLimit(-1) }

func TestKeepHoldsTheLoosestSolvesLimitAndRestoresTheOld(t *testing.T) {
	before := currentLimit()
	releaseTight := Keep(1 << 30)
	releaseLoose := Keep(8 << 30)
	require.Greater(t, currentLimit(), int64(7<<30))
	releaseLoose()
	require.Less(t, currentLimit(), int64(2<<30))
	releaseTight()
	require.Equal(t, before, currentLimit())
}

func TestKeepAllowsForWhatTheHostHolds(t *testing.T) {
	own := make([]byte, 400<<20)
	defer Keep(200 << 20)()
	require.Greater(t, currentLimit(), int64(500<<20))
	runtime.KeepAlive(own)
}

func TestALimitOfTheHostsSurvives(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(2 << 30))
	release := Keep(8 << 30)
	require.EqualValues(t, 2<<30, currentLimit())
	debug.SetMemoryLimit(9 << 30)
	release()
	require.EqualValues(t, 9<<30, currentLimit())
}

func TestConfineCountsTheWholeProcess(t *testing.T) {
	before := currentLimit()
	own := make([]byte, 400<<20)
	release := Confine(1 << 30)
	releaseSolve := Keep(1 << 30)
	require.Less(t, currentLimit(), int64(1<<30))
	releaseSolve()
	release()
	require.Equal(t, before, currentLimit())
	runtime.KeepAlive(own)
}

func TestAWorkerInsideAHostIsNotConfined(t *testing.T) {
	defer Keep(1 << 30)()
	limit, forced := currentLimit(), metric("/gc/cycles/forced:gc-cycles")
	defer Confine(1 << 29)()
	Collect()
	require.Equal(t, limit, currentLimit())
	require.Equal(t, forced, metric("/gc/cycles/forced:gc-cycles"))
}
