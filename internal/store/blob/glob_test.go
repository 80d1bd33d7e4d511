package blob_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/blob/cloudtest"
)

func TestGlobsAndFoldersAgreeOnDiskAndInTheCloud(t *testing.T) {
	local := t.TempDir()
	objects := map[string]string{}
	for name := range strings.FieldsSeq(`deep/1.txt deep/2.txt deep/x/3.txt deep/x/y/4.txt deep/.git/5.txt odd[1].txt
		out/part-0 out/k=1/part-1 out/_SUCCESS out/_committed_7 out/_started_7 out/.part-0.crc out/_own out/_temporary/0/part-2
		delta/part-0 delta/_delta_log/0.json`) {
		objects[name] = "a b\n"
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(local, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(local, name), nil, 0o600))
	}
	cloudtest.Start(t, objects)
	cloudtest.StartS3(t, objects)

	for _, root := range []string{local + "/", "gs://b/", "s3://b/"} {
		for _, c := range []struct {
			pattern, want string
			skipped       int
		}{
			{"deep/**/*.txt", "deep/1.txt deep/2.txt deep/x/3.txt deep/x/y/4.txt", 1},
			{"deep/**.txt", "deep/1.txt deep/2.txt deep/x/3.txt deep/x/y/4.txt", 1},
			{"deep/x**", "deep/x/3.txt deep/x/y/4.txt", 0},
			{"deep/*.txt", "deep/1.txt deep/2.txt", 0},
			{"deep/[!1].txt", "deep/2.txt", 0},
			{"deep/{1,x/3}.txt", "deep/1.txt deep/x/3.txt", 0},
			{"deep/.git/*", "deep/.git/5.txt", 0},
			{"odd[1].txt", "odd[1].txt", 0},
			{"out/*", "out/_own out/part-0", 4},
			{"out", "out/k=1/part-1 out/part-0", 6},
			{"out/", "out/k=1/part-1 out/part-0", 6},
		} {
			m, err := blob.Glob(t.Context(), root+c.pattern)
			require.NoError(t, err, root+c.pattern)
			require.Equal(t, c.want, strings.ReplaceAll(strings.Join(m.Paths, " "), root, ""), root+c.pattern)
			require.Equal(t, c.skipped, m.Skipped, root+c.pattern)
		}

		for _, pattern := range []string{"deep/*.csv", "deep/[", "delta"} {
			_, err := blob.Glob(t.Context(), root+pattern)
			require.Error(t, err, root+pattern)
		}

		_, err := blob.Glob(t.Context(), root+"dee")
		require.ErrorIs(t, err, fs.ErrNotExist)
	}
}
