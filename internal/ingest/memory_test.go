package ingest

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/workdir"
)

func TestManyRowsStayInMemoryOnlyIfTheirGraphIsSparse(t *testing.T) {
	const rows = 1_500_000 // more than the first allowance
	for _, c := range []struct {
		name, prefix           string
		vertices, heldVertices int
		isHeld                 bool
	}{
		{"sparse", "", rows / 2, rows, true},
		{"named", "v", rows / 2, rows, false},
		{"dense", "", 2000, rows, false},
		{"too large for the memory", "", rows / 2, 2000, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			var text []byte
			for i := range rows {
				text = fmt.Appendf(text, "%s%d %s%d %d\n", c.prefix, i%c.vertices, c.prefix, (i+1+i/c.vertices)%c.vertices, 1+i%7)
			}
			file := input.File{Path: filepath.Join(t.TempDir(), "g"), Name: "g"}
			require.NoError(t, os.WriteFile(file.Path, text, 0o600))
			dir := workdir.Dir(t.TempDir())
			defer func() { require.NoError(t, dir.Discard()) }()

			job := Job{Store: workdir.Store{Dir: dir, Private: true}, Files: []input.File{file}, Shards: 1, PartSize: 1 << 30, HeldVertices: c.heldVertices}
			var s State
			require.NoError(t, step(t.Context(), job, &s, job.Inspect, job.Split))
			require.NoError(t, step(t.Context(), job, &s, job.Parse, job.Check))
			require.EqualValues(t, rows, s.rows())
			require.Equal(t, c.isHeld, blob.IsHeld(dir.Path(job.scratch("rows", 0))))
		})
	}
}
