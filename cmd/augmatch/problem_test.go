//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAssignmentsOnPrism(t *testing.T) {
	var table strings.Builder
	for cell := range 200 * 200 {
		u, v := 1+cell/200, 1+cell%200
		fmt.Fprintf(&table, "u%d v%d %d\n", u, v, u*v)
	}
	graph := filepath.Join(t.TempDir(), "table.txt")
	require.NoError(t, os.WriteFile(graph, []byte(table.String()), 0o600))

	for _, flags := range []string{"--objective min-cost", "--bipartite --capacity 2,3"} {
		requireSameAsDirect(t, graph, strings.Fields(flags), "--runner", "prism")
	}
}

func TestBadCapacitiesAndCutoffsAreBadUsage(t *testing.T) {
	for _, flags := range []string{
		"--capacity -1", "--capacity 1,2,3", "--capacity 1.5", "--capacity 2 --method greedy", "--cutoff nan",
		"--capacity 0,2", "--minimum -1", "--change-cost 1", "--minimum 1 --method layered", "--lottery --regions 2",
	} {
		inProcess(t, "a b 1\n", append([]string{"solve", "-", "--bipartite"}, strings.Fields(flags)...)...).require(t, exitUsage)
	}
}

func TestNoOutputReplacesTheCapacities(t *testing.T) {
	seats := filepath.Join(t.TempDir(), "seats.tsv")
	require.NoError(t, os.WriteFile(seats, []byte("b 2\n"), 0o600))
	inProcess(t, "a b 1\n", "solve", "-", "--bipartite", "--capacities", seats, "--unmatched", seats).require(t, exitUsage)
}

func TestTheHeaderOfTheCapacitiesTellsTheSide(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("g.csv", []byte("student,project,score\n1,1,9\n2,1,8\n1,2,1\n"), 0o600))
	require.NoError(t, os.WriteFile("seats.csv", []byte("project,capacity\n1,2\n"), 0o600))
	flags := strings.Fields("g.csv --bipartite --capacities seats.csv --certificate proof.tsv --epsilon 0")

	pairs := inProcess(t, "", append([]string{"solve"}, flags...)...).require(t, 0).stdout
	require.Equal(t, "source\ttarget\tweight\n1\t1\t9\n2\t1\t8\n", pairs)
	require.NoError(t, os.WriteFile("pairs.tsv", []byte(pairs), 0o600))
	verify := append([]string{"verify", "--matching", "pairs.tsv"}, flags...)
	inProcess(t, "", verify...).require(t, 0)

	require.NoError(t, os.WriteFile("seats.csv", []byte("name,capacity\n1,2\n"), 0o600))
	inProcess(t, "", append([]string{"solve"}, flags...)...).require(t, exitFailed)
	inProcess(t, "", verify...).require(t, exitFailed)
}

func TestRulesReachTheWorkersTheVerifierAndExplain(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"g.csv":        "student,project,score\nann,moss,9\nann,fern,1\nbo,moss,8\nbo,fern,2\ncy,moss,7\ncy,fern,7\ndi,moss,5\n",
		"conflict.csv": "project,student\nmoss,ann\n",
		"fixed.csv":    "di,moss\n",
		"seats.csv":    "project,capacity\nmoss,3\nfern,2\n",
		"least.csv":    "project,minimum\nfern,1\n",
		"pairs.tsv":    "source\ttarget\tweight\ncy\tfern\t7\n",
	} {
		require.NoError(t, os.WriteFile(name, []byte(content), 0o600))
	}
	flags := strings.Fields("--bipartite --forbid conflict.csv --fixed fixed.csv --capacities seats.csv --capacities least.csv --keep pairs.tsv --lottery")
	with := func(words string) []string { return append(strings.Fields(words), flags...) }

	pairs := inProcess(t, "", with("solve g.csv --certificate proof.tsv")...).require(t, 0).stdout
	require.ElementsMatch(t, []string{"source\ttarget\tweight", "ann\tfern\t1", "bo\tmoss\t8", "cy\tfern\t7", "di\tmoss\t5", ""}, strings.Split(pairs, "\n"))
	require.NoError(t, os.WriteFile("new.tsv", []byte(pairs), 0o600))
	inProcess(t, "", with("verify g.csv --matching new.tsv --certificate proof.tsv")...).require(t, 0)
	requireSameAsDirect(t, "g.csv", flags, "--runner", "prism")

	explanation := inProcess(t, "", with("explain g.csv --name bo")...).require(t, 0).stdout
	require.Equal(t, "partner\tweight\tpaired\theld_by\tloss\tnote\nmoss\t8\tyes\tdi\t0\t\nfern\t2\tno\tann, cy\t6\t\n", explanation)

	inProcess(t, "", with("solve g.csv --output conflict.csv")...).require(t, exitUsage)
	inProcess(t, "", with("solve g.csv --summary pairs.tsv")...).require(t, exitUsage)
	inProcess(t, "", with("solve g.csv --output pairs.tsv")...).require(t, 0)
}
