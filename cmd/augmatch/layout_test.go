package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// rank orders the top-level folders, and the engine, which runs the paper's steps. An import may not point to a lower rank.
var rank = map[string]int{
	"bench": 0, "cmd": 0, "gonummatch": 0, "driver": 1, "pipelines": 2, "transforms": 3, "internal/engine": 4,
	"layered": 5, "stream": 5, "unweighted": 6, "internal": 7, "graph": 8,
}

func folderOf(path string) string {
	if strings.HasPrefix(path, "internal/engine") {
		return "internal/engine"
	}
	folder, _, _ := strings.Cut(path, "/")
	return folder
}

func TestImportsPointDownAndOnlyTwoFoldersImportBeam(t *testing.T) {
	t.Chdir("../..")
	files := 0
	require.NoError(t, filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		folder := folderOf(filepath.ToSlash(path))
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") || strings.HasPrefix(folder, ".") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		require.NoError(t, err)
		require.Contains(t, rank, folder)
		files++
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			if own, ours := strings.CutPrefix(imported, "example.com/augmatch/"); ours {
				require.GreaterOrEqual(t, rank[folderOf(own)], rank[folder], "%s imports %s", path, own)
			} else if strings.Contains(imported, "apache/beam") {
				require.Contains(t, []string{"pipelines", "transforms"}, folder, path)
			}
		}
		return nil
	}))
	require.Greater(t, files, 50)
}
