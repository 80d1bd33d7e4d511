//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// TestPythonPackage runs the package's own tests on its source, with this binary in place of a wheel's.
func TestPythonPackage(t *testing.T) {
	const needs = "import sys, networkx, numpy, pandas, pytest, scipy; assert sys.version_info >= (3, 11)"
	if exec.CommandContext(t.Context(), "python3", "-c", needs).Run() != nil {
		t.Skip("python3 lacks some of python/requirements-dev.txt")
	}

	// Reading the files here also tells Go's cache of test results about them.
	dir := t.TempDir()
	for _, pattern := range []string{"python/src/augmatch/*.py", "python/tests/*.py", "python/pyproject.toml", "docs/python.md"} {
		files, err := filepath.Glob(filepath.Join(projectRoot, pattern))
		require.NoError(t, err)
		folder := filepath.Join(dir, filepath.Dir(pattern))
		require.NoError(t, os.MkdirAll(folder, 0o755))
		for _, file := range files {
			write(t, filepath.Join(folder, filepath.Base(file)), contentOf(t, file))
		}
	}
	source := filepath.Join(dir, "python", "src")
	require.NoError(t, os.Symlink(folderWithCommand(t), filepath.Join(source, "augmatch", "bin")))

	pytest := exec.CommandContext(t.Context(), "python3", "-m", "pytest", "-q", filepath.Join(dir, "python"))
	pytest.Env = append(os.Environ(), "PYTHONPATH="+source)
	output, err := pytest.CombinedOutput()
	require.NoError(t, err, string(output))
}
