//go:build unix

package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/blob/cloudtest"
)

// reactTo starts cmd and calls react at the first line of progress that holds cue.
func reactTo(t *testing.T, cmd *exec.Cmd, cue string, react func()) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd.Stdout = &stdout
	progress, err := cmd.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	for lines := bufio.NewScanner(progress); lines.Scan(); {
		if fmt.Fprintln(&stderr, lines.Text()); react != nil && strings.Contains(lines.Text(), cue) {
			react()
			react = nil
		}
	}
	_ = cmd.Wait() // the status tells
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// The delays only scatter the kills. The test holds wherever they land.
func TestKillAtManyPointsThenResume(t *testing.T) {
	graph := generated(t, "geometric", 4000, 150000)
	want := succeed(t, "solve", graph)
	killed := 0
	for _, cue := range []string{"reading", "read ", "round 0", "round 1", "round 2", "round 3"} {
		dir := t.TempDir()
		for _, delay := range []time.Duration{0, 1, 3, 7} {
			cmd := process(t, "solve", graph, "--work-dir", dir)
			if reactTo(t, cmd, cue, func() {
				time.Sleep(delay * time.Millisecond)
				_ = cmd.Process.Kill() // it may have finished
			}).status < 0 {
				killed++
			}
			copied := t.TempDir()
			require.NoError(t, os.CopyFS(copied, os.DirFS(dir)))
			require.True(t, want == succeed(t, "solve", graph, "--work-dir", copied), "%s, %d", cue, delay)
		}
	}
	require.Positive(t, killed)
}

// endless is a solve that goes on for many rounds, so that an interrupt finds it at work.
func endless(t *testing.T, graph string, more ...string) *exec.Cmd {
	t.Helper()
	return process(t, append([]string{"solve", graph, "--method", "paper", "--epsilon", "0"}, more...)...)
}

func interrupt(t *testing.T, cmd *exec.Cmd, cue string) outcome {
	t.Helper()
	return reactTo(t, cmd, cue, func() { require.NoError(t, cmd.Process.Signal(os.Interrupt)) })
}

func TestASignalWritesTheBestSoFar(t *testing.T) {
	graph := generated(t, "uniform", 5000, 20000)
	for _, sent := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if signal.Ignored(sent) {
			continue // as under nohup, which the command inherits
		}
		temporary := t.TempDir()
		cmd := endless(t, graph)
		cmd.Env = append(cmd.Env, "TMPDIR="+temporary)
		got := reactTo(t, cmd, "round 1", func() { require.NoError(t, cmd.Process.Signal(sent)) }).require(t, exitUnproven)
		require.Contains(t, got.stderr, "Interrupted, with ")
		succeed(t, "verify", graph, "--matching", write(t, filepath.Join(t.TempDir(), "m"), got.stdout))
		left, err := os.ReadDir(temporary)
		require.NoError(t, err)
		require.Empty(t, left)
	}
}

func TestAKilledOwnerBlocksNoRerun(t *testing.T) {
	graph := generated(t, "uniform", 5000, 20000)
	cloudtest.Start(t, nil)
	for _, dir := range []string{t.TempDir(), "gs://b/work"} {
		cmd := endless(t, graph, "--work-dir", dir)
		reactTo(t, cmd, "round 1", func() { require.NoError(t, cmd.Process.Kill()) })
		require.True(t, succeed(t, "solve", graph) == succeed(t, "solve", graph, "--work-dir", dir))
	}
}

func TestInterruptWhileWaitingOnAPipe(t *testing.T) {
	for _, method := range []string{"layered", "local-ratio"} {
		cmd := process(t, "solve", "-", "--method", method)
		_, err := cmd.StdinPipe()
		require.NoError(t, err)
		require.Contains(t, interrupt(t, cmd, "reading").require(t, exitFailed).stderr, "interrupted before")
	}
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	for _, args := range [][]string{{"generate", "uniform", "--edges", "1000000000000"}, {"solve", "-q", generated(t, "uniform", 40000, 60000)}} {
		var stderr strings.Builder
		cmd := process(t, args...)
		cmd.Stderr = &stderr
		stdout, err := cmd.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, cmd.Start())
		_, err = io.ReadFull(stdout, make([]byte, 10))
		require.NoError(t, errors.Join(err, stdout.Close(), cmd.Wait()))
		require.Empty(t, stderr.String())
	}
}
