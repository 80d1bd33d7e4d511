package main

import (
	"net/http"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/blob/cloudtest"
)

func objectIn(t *testing.T, c *cloudtest.Cloud, name string) string {
	t.Helper()
	object, err := c.GetObject("b", name)
	require.NoError(t, err)
	return string(object.Content)
}

func TestCloudStorageEndToEnd(t *testing.T) {
	first, second := generated(t, "uniform", 5000, 200000), generated(t, "ties", 6000, 1000)
	want := succeed(t, "solve", first, second)
	cloud := cloudtest.Start(t, map[string]string{"in/1.txt": contentOf(t, first), "in/2.txt": contentOf(t, second), "in/other.md": "x", "work/theirs": "kept"})

	// Each kind of request fails once, and then clears.
	failed, ranged := map[string]bool{}, 0
	cloud.Filter(func(r *http.Request) int {
		if r.Header.Get("Range") != "" && strings.Contains(r.URL.Path, "/in/") {
			ranged++
		}
		if kind := r.Method + r.URL.Path[:3]; !failed[kind] {
			failed[kind] = true
			return http.StatusServiceUnavailable
		}
		return 0
	})
	solve := []string{"solve", "gs://b/in/*.txt", "--work-dir", "gs://b/work", "-o", "gs://b/out/m.tsv", "--certificate", "gs://b/out/c.tsv"}
	succeed(t, solve...)
	cloud.Filter(nil)
	require.GreaterOrEqual(t, len(failed), 4)
	require.Positive(t, ranged, "a large object is read in ranges")
	require.True(t, want == objectIn(t, cloud, "out/m.tsv"))
	require.Contains(t, inProcess(t, "", solve...).require(t, exitDone).stderr, "resuming")
	require.Equal(t, "kept", objectIn(t, cloud, "work/theirs"))
	succeed(t, "verify", "gs://b/in/*.txt", "--matching", "gs://b/out/m.tsv", "--certificate", "gs://b/out/c.tsv", "-e", "0.01")

	succeed(t, "solve", first, "-o", "gs://b/m.parquet")
	require.True(t, succeed(t, "solve", first) == succeed(t, "solve", "gs://b/m.parquet"))
	onPrism := runToEnd(process(t, "solve", "gs://b/in/*.txt", "--work-dir", "gs://b/prism", "--runner", "prism"))
	require.True(t, want == onPrism.require(t, exitDone).stdout)
}

func TestCloudStorageFaults(t *testing.T) {
	cloud := cloudtest.Start(t, map[string]string{"g.txt": "a b 1\n"})
	require.Contains(t, inProcess(t, "", "solve", "gs://b/absent").require(t, exitFailed).stderr, "gs://b/absent: file does not exist")
	for refused, named := range map[string]string{"out/": "gs://b/out/m.tsv", "block": "gs://b/work/augmatch-block", "checkpoint": "-checkpoint.aug"} {
		cloud.Filter(func(r *http.Request) int {
			if r.Method == http.MethodPost && strings.Contains(r.URL.Query().Get("name"), refused) {
				return http.StatusForbidden
			}
			return 0
		})
		succeed(t, "solve", "gs://b/g.txt")
		dir := "gs://b/work"
		if refused == "checkpoint" {
			dir += "2"
		}
		got := inProcess(t, "", "solve", "gs://b/g.txt", "--work-dir", dir, "-o", "gs://b/out/m.tsv").require(t, exitFailed)
		require.Regexp(t, regexp.QuoteMeta(named)+".*403", got.stderr)
		_, err := cloud.GetObject("b", "out/m.tsv")
		require.Error(t, err)
	}
}

func TestDataflowDryRun(t *testing.T) {
	cloudtest.Start(t, map[string]string{"g.txt": "a b 1\n"})
	describe := func() string {
		return runToEnd(process(t, "solve", "gs://b/g.txt", "--work-dir", "gs://b/work", "--runner", "dataflow", "--dry_run",
			"--project", "some-project", "--region", "some-region", "--staging_location", "gs://b/staging", "--job_name", "nightly",
			"--max_num_workers", "7", "--worker_machine_type", "n2-highmem-8", "--worker_binary", self(t))).require(t, exitDone).stderr
	}
	job := strings.ReplaceAll(describe(), `\"`, `"`)
	for _, want := range []string{
		`"projectId": "some-project"`, `"maxNumWorkers": 7`, `"numWorkers": 7`, `"numThreadsPerWorker": 1`, `"machineType": "n2-highmem-8"`, `"type": "JOB_TYPE_BATCH"`,
		"gs://b/staging/", "Ingest/Parse", "Ingest/Merge", "not submitted",
	} {
		require.True(t, strings.Contains(job, want), want)
	}
	name := regexp.MustCompile(`nightly-[a-z0-9]{10}-1-ingest`)
	require.NotEqual(t, name.FindString(job), name.FindString(describe()))
}

func TestDataflowRefusesWhatCannotWork(t *testing.T) {
	cloud := cloudtest.Start(t, map[string]string{"g.txt": "a b 1\n"})
	otherProcessor := map[string]string{"amd64": "t2a-standard-4", "arm64": "n2-standard-4"}[runtime.GOARCH]
	for _, flags := range []string{"--template_location gs://b/t", "--worker_machine_type " + otherProcessor, "--machine_type " + otherProcessor} {
		runToEnd(process(t, strings.Fields("solve gs://b/g.txt --work-dir gs://b/work --runner dataflow --dry_run "+
			"--project p --region r --staging_location gs://b/staging "+flags)...)).require(t, exitUsage)
	}
	require.Len(t, cloud.Objects(t), 1)
}
