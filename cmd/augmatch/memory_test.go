//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/driver"
)

// These run as processes, since a memory limit holds for the whole of one.

func TestARefusalNamesTheMemoryThatWouldDo(t *testing.T) {
	graph, dir := generated(t, "paths", 250_000, 300_000), t.TempDir()
	refusal := runToEnd(process(t, "solve", graph, "--memory", "1MB")).require(t, exitFailed)
	require.Empty(t, refusal.stdout)
	least := regexp.MustCompile(`--memory (\d+MB)`).FindStringSubmatch(refusal.stderr)[1]

	pairs, proof, summary := filepath.Join(dir, "m"), filepath.Join(dir, "c"), filepath.Join(dir, "s")
	solve := []string{"solve", graph, "--memory", least, "-o", pairs, "--certificate", proof, "--summary", summary}
	runToEnd(process(t, solve...)).require(t, exitDone)
	require.Greater(t, summaryAt(t, summary).Regions, 1)
	succeed(t, "verify", graph, "--matching", pairs, "--certificate", proof, "-e", "0.01")
}

func TestACoreThatDoesNotFitLeavesTheBestProvenResult(t *testing.T) {
	// The only proof for an odd ring is one set of all its vertices, which no region holds.
	const length = 110_001
	var ring []byte
	for v := range length {
		ring = fmt.Appendln(ring, v, (v+1)%length, 1000)
	}
	dir := t.TempDir()
	graph := filepath.Join(dir, "ring.txt")
	require.NoError(t, os.WriteFile(graph, ring, 0o644))
	pairs, proof, summary := filepath.Join(dir, "m"), filepath.Join(dir, "c"), filepath.Join(dir, "s")
	solve := []string{"solve", graph, "-e", "0", "--regions", "8", "--work-dir", dir, "-o", pairs, "--certificate", proof, "--summary", summary}

	got := runToEnd(process(t, append(solve, "--memory", "120MB")...)).require(t, exitUnproven)
	require.Equal(t, driver.StopTooLarge, summaryAt(t, summary).Stop)
	succeed(t, "verify", graph, "--matching", pairs, "--certificate", proof, "-e", "0.005")

	enough := regexp.MustCompile(`needs about (\d+MB)`).FindStringSubmatch(got.stderr)[1]
	runToEnd(process(t, append(solve, "--memory", enough)...)).require(t, exitDone)
	require.True(t, summaryAt(t, summary).Resumed)
	succeed(t, "verify", graph, "--matching", pairs, "--certificate", proof, "-e", "0")
}

func TestAResourceLimitStopsASolveBeforeItRunsOut(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux shows its limits")
	}
	temporary := t.TempDir()
	cmd := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -d 500000 && exec "$@"`, "sh", self(t), "solve", generated(t, "paths", 3_000_000, 1))
	cmd.Env = append(cmd.Environ(), asCommand+"=1", "TMPDIR="+temporary, "GOMAXPROCS=2")

	got := runToEnd(cmd).require(t, exitFailed)
	require.Regexp(t, `needs about \d+MB, and ulimit -d allows \d+MB; --memory`, got.stderr)
	left, err := filepath.Glob(filepath.Join(temporary, "*"))
	require.NoError(t, err)
	require.Empty(t, left)
}

// Only a solve without --memory uses its arrays again.
func TestArraysThatAreUsedAgainChangeNoResult(t *testing.T) {
	for family, flags := range map[string][]string{
		"mesh":      nil,
		"cycles":    nil,
		"geometric": {"-e", "0"},
		"lopsided":  {"--bipartite", "--objective", "min-cost"},
		"lowrank":   {"--bipartite", "--objective", "min-cost"},
	} {
		graph, dir := generated(t, family, 40_000, 200_000), t.TempDir()
		result := func(more ...string) string {
			proof := filepath.Join(dir, "proof")
			args := slices.Concat([]string{"solve", graph, "--certificate", proof}, flags, more)
			return runToEnd(process(t, args...)).require(t, exitDone).stdout + contentOf(t, proof)
		}
		require.True(t, result() == result("--memory", "1GB"), family)
	}
}
