//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/blob/cloudtest"
)

// scripts/test-flink.sh runs the tests in this file, on two task managers of four slots each.

// flinkFlags skips the test unless there is a cluster. The test must leave no job running on it.
func flinkFlags(t *testing.T) []string {
	t.Helper()
	endpoint := os.Getenv("AUGMATCH_FLINK_ENDPOINT")
	if endpoint == "" {
		t.Skip("scripts/test-flink.sh runs this test")
	}
	t.Cleanup(func() {
		for _, job := range flinkJobs(t) {
			require.Contains(t, []string{"FINISHED", "FAILED", "CANCELED"}, job.State, job.Name)
		}
	})
	return []string{"--runner", "flink", "--endpoint", endpoint, "--parallelism", "2"}
}

// onFlink returns all the flags for a solve whose workers first run prelude.
func onFlink(t *testing.T, prelude string, more ...string) []string {
	t.Helper()
	return slices.Concat(flinkFlags(t), workerFlags(t, prelude), []string{"--work-dir", t.TempDir()}, more)
}

// askFlink reads from the cluster's REST API.
func askFlink[T any](t *testing.T, path string) (answer T) {
	t.Helper()
	response, err := http.Get(os.Getenv("AUGMATCH_FLINK_REST") + path) //nolint:noctx // It also serves clean-ups, when the test's context has ended.
	require.NoError(t, err)
	defer response.Body.Close()
	require.NoError(t, json.NewDecoder(response.Body).Decode(&answer))
	return answer
}

type flinkJob struct{ JID, Name, State string }

func flinkJobs(t *testing.T) []flinkJob {
	t.Helper()
	return askFlink[struct{ Jobs []flinkJob }](t, "/jobs/overview").Jobs
}

// childOf returns the id of the worker that a supervisor runs, or "".
func childOf(pid string) string {
	lists, _ := filepath.Glob("/proc/" + pid + "/task/*/children")
	for _, list := range lists {
		if children, _ := os.ReadFile(list); len(children) > 0 {
			return strings.Fields(string(children))[0]
		}
	}
	return ""
}

func TestFlink(t *testing.T) {
	flags := onFlink(t, "")
	t.Log("\n" + requireSameAsDirect(t, generated(t, "geometric", 20_000, 1_050_000), nil, flags...).stderr)
}

func TestFlinkInRegionsOnAllSlots(t *testing.T) {
	started := filepath.Join(t.TempDir(), "started")
	flags := onFlink(t, "echo $PPID >>"+started, "--parallelism", "8")
	got := requireSameAsDirect(t, generated(t, "mesh", 90_000, 0), []string{"--regions", "8", "--memory", "1GB"}, flags...)

	byTaskManager := map[string]int{}
	for _, parent := range strings.Fields(contentOf(t, started)) {
		byTaskManager[parent]++
	}
	require.Len(t, byTaskManager, 2)
	for _, workers := range byTaskManager {
		require.LessOrEqual(t, workers, strings.Count(got.stderr, "started flink job"), "a job has one worker on each")
	}
}

func TestFlinkAssigns(t *testing.T) {
	graph := generated(t, "lowrank", 600, 90_000)
	for _, method := range []string{"--objective min-cost", "--bipartite --capacity 2,3"} {
		requireSameAsDirect(t, graph, strings.Fields(method), onFlink(t, "")...)
	}
}

func TestFlinkMatchesPoints(t *testing.T) {
	method := strings.Fields("--against ../../testdata/points/orders.csv --distance haversine --on lat,lon --id courier=order")
	requireSameAsDirect(t, "../../testdata/points/couriers.csv", method, onFlink(t, "")...)
}

// The input is in no folder, and each worker has a folder of its own to work in.
func TestFlinkWorkersShareNothingButS3(t *testing.T) {
	flags, graph, homes := flinkFlags(t), generated(t, "uniform", 20_000, 100_000), t.TempDir()
	want := succeed(t, "solve", graph, "--regions", "4")
	cloudtest.StartS3(t, map[string]string{"graph.txt": contentOf(t, graph)})
	require.NoError(t, os.Remove(graph))

	prelude := fmt.Sprintf("cd \"$(mktemp -d -p '%s')\" && export HOME=$PWD TMPDIR=$PWD", homes)
	for _, setting := range os.Environ() {
		if name, value, _ := strings.Cut(setting, "="); strings.HasPrefix(name, "AWS_") {
			prelude += fmt.Sprintf("\nexport %s='%s'", name, value)
		}
	}
	solve := strings.Fields("solve s3://b/graph.txt --regions 4 --work-dir s3://b/work")
	got := runToEnd(process(t, slices.Concat(solve, flags, []string{"--parallelism", "8"}, workerFlags(t, prelude))...)).require(t, exitDone)
	require.True(t, want == got.stdout, "the runners differ")

	folders, err := os.ReadDir(homes)
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(folders), 2)
	left, err := filepath.Glob(filepath.Join(homes, "*", "*"))
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestFlinkSpreadsShardsEvenly(t *testing.T) {
	type vertex struct {
		ID, Name string
		Subtasks []struct {
			Metrics struct {
				Records int `json:"read-records"`
			}
		}
	}
	for _, slots := range []int{3, 4} {
		name := fmt.Sprint("even", slots, "x", time.Now().Unix())
		requireSameAsDirect(t, generated(t, "ties", 10, 10), nil, onFlink(t, "", "--parallelism", strconv.Itoa(slots), "--job_name", name)...)

		jobs := flinkJobs(t)
		ingest := slices.IndexFunc(jobs, func(j flinkJob) bool { return strings.HasPrefix(j.Name, name) && strings.Contains(j.Name, "ingest") })
		path := "/jobs/" + jobs[ingest].JID
		vertices := askFlink[struct{ Vertices []vertex }](t, path).Vertices
		route := vertices[slices.IndexFunc(vertices, func(v vertex) bool { return strings.HasPrefix(v.Name, "Ingest/Route") })]
		var shards []int
		for _, subtask := range askFlink[vertex](t, path+"/vertices/"+route.ID).Subtasks {
			shards = append(shards, subtask.Metrics.Records)
		}
		require.Equal(t, slices.Repeat([]int{2}, slots), shards)
	}
}

func TestFlinkGoesOnAfterAKilledWorker(t *testing.T) {
	dir := t.TempDir()
	prelude, killed := killOnce(t, dir)
	flags := onFlink(t, prelude, "--work-dir", dir)
	got := requireSameAsDirect(t, generated(t, "geometric", 30000, 150000), nil, flags...)
	require.DirExists(t, killed)
	require.Contains(t, got.stderr, "starts again (try 2 of 3): a worker was lost\n")
}

func TestFlinkGivesUpOnWorkersThatKeepCrashing(t *testing.T) {
	started := write(t, filepath.Join(t.TempDir(), "started"), "")
	flags := onFlink(t, "echo $$ >>"+started)
	ended := make(chan outcome)
	cmd := process(t, append([]string{"solve", generated(t, "ties", 10, 10)}, flags...)...)
	go func() { ended <- runToEnd(cmd) }()
	for {
		select {
		case got := <-ended:
			require.Regexp(t, `(?s)failed 3 times: the worker \S+ on \S+ crashed: SIGABRT.*goroutine`, got.require(t, exitFailed).stderr)
			return
		case <-time.After(5 * time.Millisecond):
		}
		for _, supervisor := range strings.Fields(contentOf(t, started)) {
			// With several threads, Go's runtime is ready to report the signal.
			child := childOf(supervisor)
			threads, _ := filepath.Glob("/proc/" + child + "/task/*")
			if pid, err := strconv.Atoi(child); err == nil && len(threads) > 2 {
				_ = syscall.Kill(pid, syscall.SIGABRT) // it may have ended
			}
		}
	}
}

func TestFlinkReportsLastingFaultsAtOnce(t *testing.T) {
	flags, dir := flinkFlags(t), t.TempDir()
	good, bad := write(t, filepath.Join(dir, "good.txt"), "a b 1\n"), write(t, filepath.Join(dir, "bad.txt"), "a b 1\nb c 2\nc d heavy\n")
	other := write(t, filepath.Join(dir, "other"), contentOf(t, self(t))+"another build")
	for _, c := range []struct {
		graph   string
		workers []string
		want    string
	}{
		{bad, workerFlags(t, ""), "bad.txt:3: "},
		{good, workersAt(filepath.Join(dir, "absent")), "cannot start the worker " + filepath.Join(dir, "absent")},
		{good, workerFlags(t, fmt.Sprintf(`%s=1 exec '%s' "$@"`, asCommand, other)), "other on "},
	} {
		args := slices.Concat([]string{"solve", c.graph, "--work-dir", t.TempDir()}, flags, c.workers)
		got := runToEnd(process(t, args...)).require(t, exitFailed)
		require.Contains(t, got.stderr, c.want)
		require.Equal(t, 1, strings.Count(got.stderr, "started flink job"))
		require.NotContains(t, got.stderr, "Exception")
	}
}

func TestFlinkJobStopsOnInterrupt(t *testing.T) {
	requireAnInterruptStopsTheJob(t, onFlink(t, "")...)
}

func TestFlinkRunsTheGuide(t *testing.T) {
	flags := strings.Join(flinkFlags(t), " ")
	_, job, _ := strings.Cut(guide(t), "## A large graph on Flink")
	requireGuide(t, job, "--runner flink --endpoint localhost:8099 --parallelism 2", flags)
}
