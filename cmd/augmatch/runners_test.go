//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// workerFlags has the runner start each worker as a process of its own, through a script that
// first runs prelude.
func workerFlags(t *testing.T, prelude string) []string {
	t.Helper()
	script := write(t, filepath.Join(t.TempDir(), "worker"), fmt.Sprintf("#!/bin/sh\n%s\n%s=1 exec '%s' \"$@\"\n", prelude, asCommand, self(t)))
	return []string{"--environment_type", "process", "--environment_config", fmt.Sprintf(`{"command": %q}`, script)}
}

// requireSameAsDirect solves on another runner, and requires the direct runner's bytes.
func requireSameAsDirect(t *testing.T, graph string, method []string, runner ...string) outcome {
	t.Helper()
	dir := t.TempDir()
	args := append([]string{"solve", graph, "--certificate", filepath.Join(dir, "c"), "--summary", filepath.Join(dir, "s")}, method...)
	want := inProcess(t, "", args...)
	proof := contentOf(t, filepath.Join(dir, "c"))
	got := runToEnd(process(t, append(args, runner...)...)).require(t, want.status)
	require.True(t, want.stdout == got.stdout && proof == contentOf(t, filepath.Join(dir, "c")), "the runners differ")
	require.LessOrEqual(t, summaryAt(t, filepath.Join(dir, "s")).Jobs, 8)
	require.NotContains(t, got.stderr, "level=", "Beam's logs are for --verbose")
	return got
}

func TestPrismRunsEveryStage(t *testing.T) {
	graph := generated(t, "geometric", 1500, 70000)
	for _, method := range []string{"", "--epsilon 0", "--regions 3", "--regions 2 --shards 5 --epsilon 0.001", "--objective=max-weight --method greedy", "--method paper --max-rounds 2 --budget 200"} {
		requireSameAsDirect(t, graph, strings.Fields(method), "--runner", "prism")
	}
	bad := write(t, filepath.Join(t.TempDir(), "bad.txt"), "a b 1\nb c \"x\n")
	got := runToEnd(process(t, "solve", bad, "--runner", "prism", "-q")).require(t, exitFailed)
	require.Equal(t, "augmatch: "+bad+":2: a quote opens here and never closes\n", got.stderr)
}

func TestPrismWithWorkersInOtherProcesses(t *testing.T) {
	started := filepath.Join(t.TempDir(), "started")
	requireSameAsDirect(t, generated(t, "mesh", 2500, 0), nil, append(workerFlags(t, "echo $$ >>"+started), "--runner", "prism")...)
	require.NotEmpty(t, contentOf(t, started))
}

// requireAnInterruptStopsTheJob interrupts a job in its first round. The job would go on for five more.
func requireAnInterruptStopsTheJob(t *testing.T, runner ...string) {
	t.Helper()
	dir := t.TempDir()
	matchings := func() []string {
		found, err := filepath.Glob(filepath.Join(dir, "*matching-layered.aug"))
		require.NoError(t, err)
		return found
	}
	var stderr strings.Builder
	cmd := endless(t, generated(t, "uniform", 50_000, 200_000), append(runner, "--work-dir", dir)...)
	cmd.Stderr = &stderr
	require.NoError(t, cmd.Start())
	require.Eventually(t, func() bool { return len(matchings()) > 0 }, 3*time.Minute, 10*time.Millisecond)
	require.NoError(t, cmd.Process.Signal(os.Interrupt))
	_ = cmd.Wait() // the status tells

	require.Equal(t, exitUnproven, cmd.ProcessState.ExitCode(), stderr.String())
	require.Contains(t, stderr.String(), " has stopped\n")
	written := matchings()
	require.Less(t, len(written), 5)
	require.Never(t, func() bool { return len(matchings()) > len(written) }, time.Second, 50*time.Millisecond)
}

func TestInterruptStopsThePrismJob(t *testing.T) {
	requireAnInterruptStopsTheJob(t, "--runner", "prism")
}

// requireSurvivesAKilledWorker kills a worker in the middle of a job. The job may fail or be
// retried, or hang until the driver is interrupted after grace. The same command must then give
// the direct runner's pairs.
func requireSurvivesAKilledWorker(t *testing.T, grace time.Duration, runner ...string) {
	t.Helper()
	graph, dir, killed := generated(t, "geometric", 30000, 150000), t.TempDir(), filepath.Join(t.TempDir(), "killed")
	prelude := fmt.Sprintf(`(while kill -0 $$ && ! ls '%s'/*core.aug; do sleep 0.01; done; kill -0 $$ && mkdir '%s' && kill -9 $$) >/dev/null 2>&1 &`, dir, killed)
	args := slices.Concat([]string{"solve", graph, "--work-dir", dir}, runner, workerFlags(t, prelude))

	first, ended := process(t, args...), make(chan error, 1)
	require.NoError(t, first.Start())
	go func() { ended <- first.Wait() }()
	require.Eventually(t, func() bool {
		_, err := os.Stat(killed)
		return err == nil
	}, 3*time.Minute, 10*time.Millisecond, "no worker was killed")
	select {
	case <-ended:
	case <-time.After(grace):
		_ = first.Process.Signal(os.Interrupt) // it may have just ended
		<-ended
	}
	require.True(t, succeed(t, "solve", graph) == runToEnd(process(t, args...)).require(t, exitDone).stdout)
}

// Prism does not always notice that a worker is gone.
func TestPrismAfterAKilledWorker(t *testing.T) {
	requireSurvivesAKilledWorker(t, time.Second, "--runner", "prism")
}

// flinkFlags skips the test unless scripts/test-flink.sh has started a job server.
func flinkFlags(t *testing.T) []string {
	t.Helper()
	endpoint := os.Getenv("AUGMATCH_FLINK_ENDPOINT")
	if endpoint == "" {
		t.Skip("scripts/test-flink.sh runs this test")
	}
	return []string{"--runner", "flink", "--endpoint", endpoint, "--parallelism", "2"}
}

func TestFlink(t *testing.T) {
	flags, started := flinkFlags(t), filepath.Join(t.TempDir(), "started")
	flags = slices.Concat(flags, workerFlags(t, "echo $$ >>"+started), []string{"--work-dir", t.TempDir()})
	t.Log("\n" + requireSameAsDirect(t, generated(t, "geometric", 20_000, 1_050_000), nil, flags...).stderr)
	require.NotEmpty(t, contentOf(t, started))
}

func TestFlinkInRegions(t *testing.T) {
	flags := slices.Concat(flinkFlags(t), workerFlags(t, ""), []string{"--work-dir", t.TempDir()})
	requireSameAsDirect(t, generated(t, "mesh", 90_000, 0), []string{"--regions", "3", "--memory", "1GB"}, flags...)
}

func TestFlinkAssigns(t *testing.T) {
	graph := generated(t, "lowrank", 600, 90_000)
	for _, method := range []string{"--objective min-cost", "--bipartite --capacity 2,3"} {
		requireSameAsDirect(t, graph, strings.Fields(method), slices.Concat(flinkFlags(t), workerFlags(t, ""), []string{"--work-dir", t.TempDir()})...)
	}
}

func TestFlinkAfterAKilledWorker(t *testing.T) {
	requireSurvivesAKilledWorker(t, time.Minute, flinkFlags(t)...)
}

func TestFlinkJobStopsOnInterrupt(t *testing.T) {
	requireAnInterruptStopsTheJob(t, slices.Concat(flinkFlags(t), workerFlags(t, ""))...)
}

func TestClusterRunnersNameWhatTheyLack(t *testing.T) {
	graph := generated(t, "ties", 10, 10)
	for flags, lack := range map[string]string{
		"--runner flink": "--endpoint", "--runner flink --endpoint 127.0.0.1:1": "--work-dir", "--runner dataflow": "--project",
	} {
		got := runToEnd(process(t, append([]string{"solve", graph}, strings.Fields(flags)...)...))
		require.Contains(t, got.require(t, exitUsage).stderr, lack)
	}
}
