//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// These tests run the commands that the docs show in console blocks, and compare the output.

const projectRoot = "../.."

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	prompt       = regexp.MustCompile(`(?m)^\$ `)
	commandLines = regexp.MustCompile(`^(?:.*\\\n)*.*\n`)
	lastDigits   = regexp.MustCompile(`(\.\d{9})\d+`) // they depend on the processor's fused multiplication
)

func TestReadmeExamples(t *testing.T) {
	page := contentOf(t, filepath.Join(projectRoot, "README.md"))
	requireAsShown(t, strings.ReplaceAll(page, "go run ./cmd/augmatch", "augmatch"), projectRoot)
}

func TestGuideOnOneMachine(t *testing.T) {
	requireGuide(t, guide(t), "--runner flink --endpoint localhost:8099", "--runner direct")
}

func guide(t *testing.T) string {
	t.Helper()
	return contentOf(t, filepath.Join(projectRoot, "docs", "guide.md"))
}

// requireGuide runs a page in a copy of the guide's inputs, which also stands for the shared disk.
func requireGuide(t *testing.T, page, shownRunner, runner string) {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join(projectRoot, "testdata", "guide"))))
	require.Contains(t, page, shownRunner)
	local := strings.NewReplacer(shownRunner, runner, "/shared", dir, "/usr/local/bin", folderWithCommand(t))
	requireAsShown(t, local.Replace(page), dir)
}

// folderWithCommand returns a folder for the PATH, in which augmatch is this binary.
func folderWithCommand(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	write(t, filepath.Join(dir, "augmatch"), "#!/bin/sh\n"+asCommand+"=1 exec '"+self(t)+"' \"$@\"\n")
	return dir
}

// requireAsShown lets … in the shown output stand for any text within a line.
func requireAsShown(t *testing.T, page, dir string) {
	t.Helper()
	path := "PATH=" + folderWithCommand(t) + ":" + os.Getenv("PATH")
	blocks := consoleBlock.FindAllStringSubmatch(page, -1)
	require.NotEmpty(t, blocks)

	for _, block := range blocks {
		for _, step := range prompt.Split(block[1], -1)[1:] {
			command := commandLines.FindString(step)
			shell := exec.CommandContext(t.Context(), "sh", "-c", command)
			shell.Dir = dir
			shell.Env = append(os.Environ(), path)
			output, err := shell.CombinedOutput()
			require.NoError(t, err, "%s%s", command, output)

			shown := regexp.QuoteMeta(lastDigits.ReplaceAllString(step[len(command):], "$1"))
			got := lastDigits.ReplaceAllString(string(output), "$1")
			require.Regexp(t, "^"+strings.ReplaceAll(shown, "…", ".*")+"$", got, command)
		}
	}
}
