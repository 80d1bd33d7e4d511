package input_test

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/store/blob/cloudtest"
)

func requireNoFault(t *testing.T, err error) {
	t.Helper()
	require.Error(t, err)
	_, isFault := errors.AsType[*input.Error](err)
	require.False(t, isFault, "the file is blamed: %v", err)
}

func TestARefusedRequestIsNotTheFilesFault(t *testing.T) {
	var file bytes.Buffer
	require.NoError(t, parquet.Write(&file, []graph.NamedEdge{{Source: "a", Target: "b", Weight: 2}}))
	cloud := cloudtest.Start(t, map[string]string{"g": file.String()})
	source, err := input.Expand(t.Context(), []string{"gs://b/g"}, nil)
	require.NoError(t, err)

	for allowed := 0; ; allowed++ {
		requests := 0
		cloud.Filter(func(*http.Request) int {
			requests++
			if requests > allowed {
				return http.StatusForbidden
			}
			return 0
		})

		rows, _, err := formattest.ReadSource(t, source, input.Options{})
		if err == nil {
			require.Equal(t, "a-b=2", rows)
			return
		}
		requireNoFault(t, err)
	}
}

func TestABrokenStreamIsNotTheFilesFault(t *testing.T) {
	long := strings.Repeat(plainRows, 20000)
	for _, content := range []string{plainRows, long, gzipped(long), zstandard(long)} {
		for _, size := range []int{3, len(content) / 2} {
			source := formattest.Pipe("")
			source.Stdin = io.MultiReader(strings.NewReader(content[:size]), iotest.ErrReader(io.ErrUnexpectedEOF))

			_, _, err := formattest.ReadSource(t, source, input.Options{})
			requireNoFault(t, err)
		}
	}
}

func TestWideRowsGiveShortErrors(t *testing.T) {
	for _, content := range []string{
		strings.Repeat(",", 3*text.MaxColumns) + "a\n",
		strings.Repeat(plainRows, 9000) + strings.Repeat("a ", text.MaxColumns+1),
		strings.Repeat("a,b"+strings.Repeat(",1", 20000)+"\n", 3),
	} {
		_, _, err := formattest.Read(t, "g", content, input.Options{})
		require.Error(t, err)
		require.Less(t, len(err.Error()), 400)
	}
}

func TestAnEncodingLeavesASpoolAlone(t *testing.T) {
	var file bytes.Buffer
	spool, err := input.NewSpool(&file)
	require.NoError(t, err)
	require.NoError(t, spool.Add(graph.NamedEdge{Source: "é", Target: "b", Weight: 1.5}))
	require.NoError(t, spool.Flush())

	rows, _, err := formattest.Read(t, "g", file.String(), formattest.With(input.Reading{Encoding: "windows-1250"}))
	require.NoError(t, err)
	require.Equal(t, "é-b=1.5", rows)
}
