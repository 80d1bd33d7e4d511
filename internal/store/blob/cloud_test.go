package blob

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"testing"
	"time"

	"github.com/googleapis/gax-go/v2"
	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/blob/cloudtest"
)

func inEveryCloud(t *testing.T, test func(t *testing.T, dir string, front *cloudtest.Front)) {
	t.Helper()
	for bucket, start := range cloudtest.Services {
		t.Run(bucket[:2], func(t *testing.T) { test(t, bucket+"/dir", start(t, nil)) })
	}
}

// hurry removes the pauses between tries.
func hurry(t *testing.T, giveUpAfter time.Duration) {
	t.Helper()
	oldPatience, oldBackoff, oldDelay := retryDeadline, backoff, noticeDelay
	retryDeadline, backoff, noticeDelay = giveUpAfter, gax.Backoff{Initial: time.Millisecond, Max: time.Millisecond}, 0
	t.Cleanup(func() { retryDeadline, backoff, noticeDelay = oldPatience, oldBackoff, oldDelay })
}

func noise(size int) []byte {
	content := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	return content
}

func TestEveryOperationOutlastsALongOutage(t *testing.T) {
	hurry(t, time.Hour)
	inEveryCloud(t, func(t *testing.T, dir string, front *cloudtest.Front) {
		requests := 0
		front.Filter(func(*http.Request) int {
			requests++
			if requests%20 == 0 {
				return 0
			}
			return []int{http.StatusServiceUnavailable, http.StatusTooManyRequests}[requests%2]
		})
		var messages []string
		ctx, path := WithNotices(t.Context(), func(message string) { messages = append(messages, message) }), Join(dir, "file")

		for _, size := range []int{0, 10, uploadPart + 1} {
			content := noise(size)
			require.NoError(t, Write(ctx, path, [][]byte{content}))
			got, err := Read(ctx, path, nil)
			require.NoError(t, err)
			require.True(t, bytes.Equal(content, got))
		}
		require.NoError(t, Remove(ctx, path))
		left, err := List(ctx, dir)
		require.NoError(t, err)
		require.Empty(t, left)
		require.Contains(t, messages[0], path)
	})
}

func TestAnOutageThatNeverEndsIsAnError(t *testing.T) {
	hurry(t, 200*time.Millisecond)
	inEveryCloud(t, func(t *testing.T, path string, front *cloudtest.Front) {
		front.Filter(func(*http.Request) int { return http.StatusServiceUnavailable })
		require.ErrorContains(t, Write(t.Context(), path, nil), "503")
		_, err := Stat(t.Context(), path)
		require.ErrorContains(t, err, "503")
	})
}

func TestADownloadFromS3GoesOnWhereItBrokeButNotInAnotherVersion(t *testing.T) {
	hurry(t, time.Hour)
	ctx, content := t.Context(), noise(5500)
	cloudtest.StartS3(t, map[string]string{"file": string(content)}).Filter(func(*http.Request) int { return cloudtest.Cut })

	got, err := Read(ctx, "s3://b/file", nil)
	require.NoError(t, err)
	require.Equal(t, content, got)
	got, err = ReadRange(ctx, "s3://b/file", nil, 700, 2500)
	require.NoError(t, err)
	require.Equal(t, content[700:3200], got)

	file, err := Open(ctx, "s3://b/file", 0)
	require.NoError(t, err)
	defer file.Close()
	require.NoError(t, Write(ctx, "s3://b/file", [][]byte{content[1:]}))
	_, err = io.ReadAll(file)
	require.ErrorIs(t, err, ErrChanged)
}

func TestAWriteWithAStaleVersionChangesNothing(t *testing.T) {
	inEveryCloud(t, func(t *testing.T, path string, _ *cloudtest.Front) {
		ctx := t.Context()
		first, err := WriteIf(ctx, path, Absent, []byte("first"))
		require.NoError(t, err)
		second, err := WriteIf(ctx, path, first, []byte("second"))
		require.NoError(t, err)
		for _, stale := range []Version{Absent, first} {
			_, err = WriteIf(ctx, path, stale, []byte("third"))
			require.ErrorIs(t, err, ErrChanged)
		}

		data, version, err := ReadVersion(ctx, path)
		require.NoError(t, err)
		require.Equal(t, "second", string(data))
		require.Equal(t, second, version)

		require.NoError(t, RemoveIf(ctx, path, second))
		_, err = WriteIf(ctx, path, second, []byte("third"))
		require.ErrorIs(t, err, ErrChanged)
	})
}

func TestAListingOfS3HasEveryPage(t *testing.T) {
	objects := map[string]string{"dir/inner/file": ""}
	for i := range 1100 {
		objects[fmt.Sprint("dir/", i)] = ""
	}
	cloudtest.StartS3(t, objects)
	names, err := List(t.Context(), "s3://b/dir")
	require.NoError(t, err)
	require.Len(t, names, 1100)
}

func TestAnUnknownSchemeIsNoLocalFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("tape:/shelf", 0o777))
	ctx, path := t.Context(), "tape://shelf/x"
	_, globErr := Glob(ctx, path)
	_, absoluteErr := Absolute(path)
	_, _, versionErr := ReadVersion(ctx, path)
	for _, err := range []error{Write(ctx, path, nil), Probe(ctx, path), Remove(ctx, path), globErr, absoluteErr, versionErr} {
		require.EqualError(t, err, "tape://shelf/x: the scheme tape:// is not supported; use gs://, s3:// or a local path")
	}
	require.NoFileExists(t, "tape:/shelf/x")
}
