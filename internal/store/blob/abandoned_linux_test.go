package blob

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAnOutputDeletesOnlyWhatAKilledRunLeftOfIt(t *testing.T) {
	ctx, path := t.Context(), filepath.Join(t.TempDir(), "pairs.tsv")
	living, err := CreateOutput(ctx, path)
	require.NoError(t, err)
	killed, others := temporaryName(path), []string{path + ".partial", temporaryName(path + ".gz")}
	for _, name := range append(others, killed) {
		require.NoError(t, os.WriteFile(name, nil, 0o600))
	}

	w, err := CreateOutput(ctx, path)
	require.NoError(t, err)
	require.NoError(t, w.Commit())
	require.NoFileExists(t, killed)
	for _, name := range others {
		require.FileExists(t, name)
	}
	require.NoError(t, living.Commit())
}
