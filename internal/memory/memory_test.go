package memory

import (
	"maps"
	"runtime/debug"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"
)

func TestTheTightestLimitOfTheMachineCounts(t *testing.T) {
	plain := map[string]string{
		"proc/self/status": "VmSize:\t 1048576 kB\nVmRSS:\t 1024 kB\nVmData:\t 102400 kB\n",
		"proc/meminfo":     "MemTotal: 9999999 kB\nMemAvailable: 8388608 kB\nSwapFree: 1048576 kB\n",
		"proc/self/limits": "Max data size  unlimited  unlimited  bytes\nMax address space  unlimited  unlimited  bytes\n",
		"proc/self/cgroup": "4:memory:/old/job\n1:cpu:/\n0::/new/job\n",
	}
	for want, more := range map[Limit]map[string]string{
		{9<<30 + 1<<20, "this machine's free memory"}: {"sys/fs/cgroup/new/job/memory.max": "max\n"},
		{3 << 30, "the control group"}:                {"sys/fs/cgroup/new/job/memory.max": "5368709120\n", "sys/fs/cgroup/new/memory.max": "3221225472\n"},
		{2 << 30, "the control group"}:                {"sys/fs/cgroup/memory/memory.limit_in_bytes": "2147483648\n"},
		{961 << 20, "ulimit -v"}:                      {"proc/self/limits": "Max address space  2147483648  unlimited  bytes\n"},
		{925 << 20, "ulimit -d"}:                      {"proc/self/limits": "Max data size  1073741824  unlimited  bytes\n"},
	} {
		texts := maps.Clone(plain)
		maps.Copy(texts, more)
		files := fstest.MapFS{}
		for name, text := range texts {
			files[name] = &fstest.MapFile{Data: []byte(text)}
		}
		require.Equal(t, want, machine(files))
	}
	require.True(t, machine(fstest.MapFS{}).Fits(1<<60))
}

func TestKeepHoldsTheTightestLimitAndRestoresTheOld(t *testing.T) {
	current := func() int64 { return debug.SetMemoryLimit(-1) }
	before := current()
	releaseTight := Keep(1 << 30)
	releaseLoose := Keep(8 << 30)
	require.Less(t, current(), int64(1<<30))
	releaseTight()
	require.Greater(t, current(), int64(1<<30))
	releaseLoose()
	require.Equal(t, before, current())
}
