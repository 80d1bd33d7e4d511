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

// rank orders the top-level folders. An import may not point to a lower rank.
var rank = map[string]int{
	"bench": 0, "cmd": 0, "gonummatch": 0, "driver": 1, "pipelines": 2, "transforms": 3,
	"layered": 4, "stream": 4, "unweighted": 5, "internal": 6, "graph": 7,
}

func TestImportsPointDownAndOnlyTwoFoldersImportBeam(t *testing.T) {
	t.Chdir("../..")
	files := 0
	require.NoError(t, filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		folder, _, _ := strings.Cut(filepath.ToSlash(path), "/")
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
				target, _, _ := strings.Cut(own, "/")
				require.GreaterOrEqual(t, rank[target], rank[folder], "%s imports %s", path, own)
			} else if strings.Contains(imported, "apache/beam") {
				require.Contains(t, []string{"pipelines", "transforms"}, folder, path)
			}
		}
		return nil
	}))
	require.Greater(t, files, 50)
}
