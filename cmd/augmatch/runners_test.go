//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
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
	return workersAt(script)
}

func workersAt(path string) []string {
	return []string{"--environment_type", "process", "--environment_config", fmt.Sprintf(`{"command": %q}`, path)}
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
	summary := summaryAt(t, filepath.Join(dir, "s"))
	if summary.Runner == "prism" { // which gets the jobs that Dataflow would
		require.LessOrEqual(t, summary.Jobs, 8)
	}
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

// killOnce returns a prelude for workers, of which one is killed once dir holds a core, and the path
// that exists from then on.
func killOnce(t *testing.T, dir string) (prelude, killed string) {
	t.Helper()
	killed = filepath.Join(t.TempDir(), "killed")
	return fmt.Sprintf(`(while kill -0 $$ && ! ls '%s'/*core.aug; do sleep 0.01; done; kill -0 $$ && mkdir '%s' && kill -9 $$) >/dev/null 2>&1 &`, dir, killed), killed
}

// Prism does not always notice that a worker is gone. After an interrupt, the same command must give
// the direct runner's pairs.
func TestPrismAfterAKilledWorker(t *testing.T) {
	graph, dir := generated(t, "geometric", 30000, 150000), t.TempDir()
	prelude, killed := killOnce(t, dir)
	args := append([]string{"solve", graph, "--work-dir", dir, "--runner", "prism"}, workerFlags(t, prelude)...)

	first, ended := process(t, args...), make(chan error, 1)
	require.NoError(t, first.Start())
	go func() { ended <- first.Wait() }()
	require.Eventually(t, func() bool {
		_, err := os.Stat(killed)
		return err == nil
	}, 3*time.Minute, 10*time.Millisecond, "no worker was killed")
	select {
	case <-ended:
	case <-time.After(time.Second):
		_ = first.Process.Signal(os.Interrupt) // it may have just ended
		<-ended
	}
	require.True(t, succeed(t, "solve", graph) == runToEnd(process(t, args...)).require(t, exitDone).stdout)
}

func TestSpark(t *testing.T) {
	endpoint := os.Getenv("AUGMATCH_SPARK_ENDPOINT")
	if endpoint == "" {
		t.Skip("scripts/test-spark.sh runs this test")
	}
	graph := generated(t, "geometric", 5000, 200_000)
	for _, method := range []string{"", "--regions 3"} {
		flags := append(workerFlags(t, ""), "--runner", "spark", "--endpoint", endpoint, "--work-dir", t.TempDir())
		requireSameAsDirect(t, graph, strings.Fields(method), flags...)
	}
}

func TestClusterRunnersNameWhatTheyLack(t *testing.T) {
	graph := generated(t, "ties", 10, 10)
	for flags, lack := range map[string]string{
		"--runner flink": "--endpoint", "--runner flink --endpoint 127.0.0.1:1": "--work-dir", "--runner dataflow": "--project",
		"--runner spark": "--endpoint", "--runner spark --endpoint 127.0.0.1:1": "--work-dir",
		"--runner flink --endpoint 127.0.0.1:1 --work-dir " + t.TempDir(): "workers in Docker cannot read " + graph,
	} {
		got := runToEnd(process(t, append([]string{"solve", graph}, strings.Fields(flags)...)...))
		require.Contains(t, got.require(t, exitUsage).stderr, lack)
	}
}
