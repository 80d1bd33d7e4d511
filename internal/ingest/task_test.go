package ingest

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/stage"
	"example.com/augmatch/internal/store/workdir"
)

func spreadParts(t *testing.T, contents ...[]byte) (spread []string) {
	t.Helper()
	ctx, dir := t.Context(), t.TempDir()
	job := Job{Store: workdir.Store{Dir: workdir.Dir(dir), Token: workdir.NewToken()}, Shards: 2}
	for i, content := range contents {
		file := input.File{Path: filepath.Join(dir, fmt.Sprint(i)), Name: fmt.Sprint(i)}
		require.NoError(t, os.WriteFile(file.Path, content, 0o600))
		job.Files = append(job.Files, file)
	}
	task, err := NewTask(ctx, job, 0)
	require.NoError(t, err)
	require.NoError(t, stage.RunHere(ctx, &task, Parts))
	for _, spent := range task.Times {
		if spent.Spread {
			spread = append(spread, spent.Stage)
		}
	}
	return spread
}

func TestALoneGzipFileIsReadOnOneWorker(t *testing.T) {
	rows := []byte("a b 1\nb c 2\n")
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, err := w.Write(rows)
	require.NoError(t, errors.Join(err, w.Close()))

	all := []string{"Inspect", "Parse", "Distinct", "Route", "Merge"}
	require.Equal(t, all, spreadParts(t, rows))
	require.Equal(t, all, spreadParts(t, zipped.Bytes(), zipped.Bytes()))
	require.Equal(t, []string{"Inspect", "Distinct", "Merge"}, spreadParts(t, zipped.Bytes()))
}
