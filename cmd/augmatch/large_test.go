//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/blob"
)

// scripts/test-flink.sh --large runs the tests in this file.

// Each worker gets one core, so that two stand for two machines. Time and memory are only logged.
// It comes first because a child inherits the peak memory of this process, which the next test raises.
func TestLargeOnFlinkInRegions(t *testing.T) {
	flags, dir := flinkFlags(t), t.TempDir()
	graph := filepath.Join(dir, "graph.txt")
	generate := process(t, "generate", "uniform", "--vertices", "6000000", "--edges", "18000000")
	file, err := os.Create(graph)
	require.NoError(t, err)
	generate.Stdout = file
	require.NoError(t, errors.Join(generate.Run(), file.Close()))

	pairs, summary := filepath.Join(dir, "pairs.tsv"), filepath.Join(dir, "summary.json")
	solve := []string{"solve", graph, "--memory", "700MB", "-o", pairs, "--summary", summary}
	runToEnd(process(t, solve...)).require(t, exitDone)
	want := checksumOf(t, pairs)

	for _, parallelism := range []string{"1", "2"} {
		started := filepath.Join(t.TempDir(), "started")
		workers := workerFlags(t, "export GOMAXPROCS=1; echo $$ >>"+started)
		cmd := process(t, slices.Concat(solve, flags, workers, []string{"--parallelism", parallelism, "--work-dir", t.TempDir()})...)
		stop := watchPeaks(t, started)
		runToEnd(cmd).require(t, exitDone)
		peaks := stop()

		s := summaryAt(t, summary)
		require.Equal(t, want, checksumOf(t, pairs), "the runners differ")
		require.Greater(t, s.Regions, 1)
		t.Logf("parallelism %s: %.0f s, %d regions, %d jobs; peak MB of the driver %d, of each worker %v",
			parallelism, s.Seconds, s.Regions, s.Jobs, cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss>>10, peaks)
	}
}

// The rounds on these graphs move more data than a Flink record holds.
func TestLargeOnFlinkInOneRegion(t *testing.T) {
	for _, c := range []struct {
		vertices, edges int
		method          string
	}{
		{6_000_000, 18_000_000, "--regions 1"},
		{300_000, 3_000_000, "--method paper --max-rounds 2"},
	} {
		flags := slices.Concat(flinkFlags(t), workerFlags(t, ""), []string{"--work-dir", t.TempDir()})
		t.Log("\n" + requireSameAsDirect(t, generated(t, "uniform", c.vertices, c.edges), strings.Fields(c.method), flags...).stderr)
	}
}

func checksumOf(t *testing.T, path string) uint32 {
	t.Helper()
	sum, err := blob.Checksum(t.Context(), path)
	require.NoError(t, err)
	return sum
}

// watchPeaks follows the workers whose supervisors are listed in a file. Its result ends that, and gives their peak megabytes.
func watchPeaks(t *testing.T, list string) (stop func() []int) {
	ctx, cancel := context.WithCancel(t.Context())
	var peaks []int
	var watching sync.WaitGroup
	watching.Go(func() {
		for ; ctx.Err() == nil; time.Sleep(100 * time.Millisecond) {
			pids, _ := os.ReadFile(list) // absent until the first has started
			for i, pid := range strings.Fields(string(pids)) {
				if i == len(peaks) {
					peaks = append(peaks, 0)
				}
				peaks[i] = max(peaks[i], peakKilobytes(childOf(pid))>>10)
			}
		}
	})
	return func() []int {
		cancel()
		watching.Wait()
		return peaks
	}
}

// peakKilobytes is 0 for a process that has ended.
func peakKilobytes(pid string) (peak int) {
	status, _ := os.ReadFile("/proc/" + pid + "/status")
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	_, _ = fmt.Sscan(rest, &peak)
	return peak
}
