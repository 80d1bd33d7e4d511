package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/driver"
)

// asCommand makes the test binary behave as augmatch, for tests that need a process.
const asCommand = "AUGMATCH_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

func process(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), self(t), args...)
	cmd.Env = append(os.Environ(), asCommand+"=1")
	return cmd
}

func self(t *testing.T) string {
	t.Helper()
	path, err := os.Executable()
	require.NoError(t, err)
	return path
}

type outcome struct {
	status         int
	stdout, stderr string
}

func inProcess(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	return outcome{run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr), stdout.String(), stderr.String()}
}

func runToEnd(cmd *exec.Cmd) outcome {
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	_ = cmd.Run() // the status tells
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func (o outcome) require(t *testing.T, status int) outcome {
	t.Helper()
	require.Equal(t, status, o.status, o.stderr)
	return o
}

func succeed(t *testing.T, args ...string) string {
	t.Helper()
	return inProcess(t, "", args...).require(t, exitDone).stdout
}

func write(t *testing.T, path, content string) string {
	t.Helper()
	require.NoError(t, os.WriteFile(path, []byte(content), 0o700))
	return path
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

func generated(t *testing.T, family string, vertices, edges int) string {
	t.Helper()
	return write(t, filepath.Join(t.TempDir(), family+".txt"), succeed(t, "generate", family, "--vertices", fmt.Sprint(vertices), "--edges", fmt.Sprint(edges)))
}

func summaryAt(t *testing.T, path string) (s driver.Summary) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(contentOf(t, path)), &s))
	return s
}

func TestSolveThenVerify(t *testing.T) {
	t.Chdir(t.TempDir())
	const rows = "from,to,score\na,b,4\nb,c,5\nc,d,4\nd,d,9\nd,e,0\nb,a,1\n"
	got := inProcess(t, rows, "solve", "-", "--certificate", "c.tsv", "--summary", "s.json", "--unmatched", "u.csv").require(t, exitDone)
	require.Equal(t, "source\ttarget\tweight\na\tb\t4\nc\td\t4\n", got.stdout)
	require.Contains(t, got.stderr, `stdin: comma-separated; source "from", target "to", weight "score"`)
	require.Regexp(t, `round 1 layered +weight 8, bound 8, gap 0.000%\nMatched 2 pairs of total weight 8, proven optimal; `+
		`skipped 1 loop and 1 non-positive weight, and merged 1 repeated row.\n$`, got.stderr)
	require.NotContains(t, got.stderr, "\x1b")
	require.Equal(t, "name,kind\ne,vertex\n", contentOf(t, "u.csv"))
	for _, field := range strings.Fields("weight upper_bound ratio certified pairs vertices edges method runner jobs passes stored_edges stop rounds phase keys seconds") {
		require.Contains(t, contentOf(t, "s.json"), `"`+field+`":`)
	}

	verify := []string{"verify", "-", "--matching", write(t, "m.tsv", got.stdout), "--certificate", "c.tsv", "--epsilon", "0.01"}
	require.Contains(t, inProcess(t, rows, verify...).require(t, exitDone).stdout, "at least 100.00%")
	write(t, "m.tsv", "b c 5\n")
	require.Contains(t, inProcess(t, rows, verify...).require(t, exitFailed).stderr, "proves only 62.50%")
	require.Empty(t, inProcess(t, rows, "solve", "-", "--quiet").require(t, exitDone).stderr)
}

func TestEveryNameSurvivesEveryFormat(t *testing.T) {
	t.Chdir(t.TempDir())
	var rows bytes.Buffer
	names := []string{
		"source", "target", "=1+1", "'=1+1", "-5", "-x", "@a", "+", "a\tb", "a\nb", "a\r\nb", `"q"`, `a"b`, " pad ", "#hash", "%pc",
		"007", "7", "é,;|", "<b>", "'", "\ufeffmark", "\u00a0", "1e5", "{\"", "NaN",
	}
	for i := 0; i < len(names); i += 2 {
		require.NoError(t, json.NewEncoder(&rows).Encode(driver.Edge{Source: names[i], Target: names[i+1], Weight: 0.1 * float64(i+1)}))
	}
	write(t, "g.jsonl", rows.String())
	for _, sides := range []string{"--bipartite=false", "--bipartite"} {
		for _, file := range []string{"m.tsv", "m.csv", "m.jsonl", "m.parquet", "m.csv.gz", "m.tsv.zst"} {
			succeed(t, "solve", "g.jsonl", sides, "-o", file, "--certificate", "c.tsv")
			require.Contains(t, succeed(t, "verify", "g.jsonl", sides, "--matching", file, "--certificate", "c.tsv"), "13 pairs")
			succeed(t, "solve", "g.jsonl", sides, "--start", file, "--summary", "s.json")
			s := summaryAt(t, "s.json")
			require.Equal(t, [2]float64{0, s.Weight}, [2]float64{float64(s.DroppedPairs), s.Rounds[0].Weight})
		}
	}
	require.NotRegexp(t, `(?m)(^|,)"?([=+@]|-\D)`, contentOf(t, "m.csv"))
}

func TestBadInputWritesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "g.txt", "a b 1\nb c NaN\n")
	write(t, "m.tsv", "earlier")
	got := inProcess(t, "", "solve", "g.txt", "-o", "m.tsv", "--summary", "s.json").require(t, exitFailed)
	require.True(t, strings.HasSuffix(got.stderr, "\naugmatch: g.txt:2: the weight is NaN, which is not a number; --missing skip skips such rows\n"), got.stderr)
	left, err := filepath.Glob("*")
	require.NoError(t, err)
	require.Equal(t, []string{"g.txt", "m.tsv", "earlier"}, append(left, contentOf(t, "m.tsv")))
}

func TestRefusalsComeBeforeTheSolve(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "g.txt", "a b 1\n")
	require.NoError(t, os.Symlink("g.txt", "link"))
	for line, status := range map[string]int{
		"solve": exitUsage, "mend": exitUsage, "solve g.txt --nope": exitUsage, "solve g.txt --epsilon 2": exitUsage,
		"solve g.txt --max-rounds -1": exitUsage, "solve g.* -o ./g.txt": exitUsage, "solve g.txt --report link": exitUsage,
		"solve g.txt -o x --summary x": exitUsage, "solve g.txt --summary -": exitUsage, "solve g.txt --start m --summary m": exitUsage,
		"solve g.txt --objective most-pairs --epsilon 0.1": exitUsage, "solve g.txt --capacity 2 --method paper": exitUsage,
		"verify g.txt": exitUsage, "verify g.txt --matching m --epsilon 0": exitUsage, "generate cube": exitUsage,
		"solve absent.txt": exitFailed, "solve *.none": exitFailed, "solve g.txt --memory lots": exitUsage, "solve g.txt g.txt": exitFailed,
		"solve g.txt -o absent/m.tsv": exitFailed, "solve g.txt -o .": exitFailed, "solve g.txt --start absent": exitFailed,
	} {
		got := inProcess(t, "", strings.Fields(line)...)
		require.Equal(t, status, got.status, line)
		require.Empty(t, got.stdout, line)
		require.NotContains(t, got.stderr, "reading", line)
	}
	require.Equal(t, "a b 1\n", contentOf(t, "g.txt"))
}

func TestLimitsExitThreeAndOtherMethodsZero(t *testing.T) {
	graph, pairs := generated(t, "paths", 400, 600), filepath.Join(t.TempDir(), "m")
	for flag, status := range map[string]int{
		"--max-rounds=0": exitUnproven, "--time-limit=1e-9": exitUnproven, "--method=greedy": exitDone, "--method=local-ratio": exitDone,
	} {
		inProcess(t, "", "solve", graph, "-o", pairs, flag).require(t, status)
		succeed(t, "verify", graph, "--matching", pairs)
	}
}

func TestHelpVersionAndCompletion(t *testing.T) {
	help := succeed(t, "solve", "--help")
	require.Contains(t, help, "Examples:")
	require.Contains(t, help, "What to write:")
	require.NotContains(t, help, "--worker_binary")
	require.Contains(t, succeed(t, "--version"), "augmatch version")
	require.Contains(t, succeed(t, "completion", "bash"), "__start_augmatch")
	require.Contains(t, succeed(t, "__complete", "solve", "--method", ""), "multi-pass")
}

func TestVersionTwoAndThreeCertificatesStillVerify(t *testing.T) {
	t.Chdir("../../testdata/v2")
	for name, flags := range map[string]string{"one-region": "", "regions": "", "../v3/regions": "", "capacities": "--objective min-cost --capacity 2,3"} {
		succeed(t, strings.Fields("verify graph.csv --bipartite --matching "+name+"/pairs.tsv --certificate "+name+"/certificate.tsv "+flags)...)
	}
}
