package startup

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestOnlyASolveInThisProcessWithNoLimitIsPreparedFor(t *testing.T) {
	for line, want := range map[string]bool{
		"augmatch solve g.csv --epsilon 0":    true,
		"augmatch solve":                      false,
		"augmatch verify g.csv":               false,
		"augmatch solve g.csv --memory=1GB":   false,
		"augmatch solve --runner prism g.csv": false,
	} {
		require.Equal(t, want, isPlainSolve(strings.Fields(line)), line)
	}
}

func TestOnlyTheFilesBeforeTheFirstFlagCount(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g")
	require.NoError(t, os.WriteFile(path, make([]byte, 100), 0o600))
	require.EqualValues(t, 200, sizeOfFiles([]string{path, path, "--output", path}))
	require.Zero(t, sizeOfFiles([]string{filepath.Dir(path)}))
}
