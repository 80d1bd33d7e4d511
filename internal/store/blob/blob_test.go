package blob

import (
	"bytes"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/blob/cloudtest"
)

// everywhere runs a test on a local folder, in memory and on a bucket.
func everywhere(t *testing.T, test func(t *testing.T, dir string)) {
	t.Helper()
	t.Run("disk", func(t *testing.T) { test(t, t.TempDir()) })
	for _, room := range []int64{4, 1000} { // the first runs out
		t.Run("memory", func(t *testing.T) {
			dir := t.TempDir()
			HoldInMemory(dir, room)
			test(t, dir)
			require.NoError(t, Discard(dir))
		})
	}
	inEveryCloud(t, func(t *testing.T, dir string, _ *cloudtest.Front) { test(t, dir) })
}

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	everywhere(t, func(t *testing.T, dir string) {
		ctx, path := t.Context(), Join(dir, "file")
		require.NoError(t, Write(ctx, path, [][]byte{[]byte("abc"), []byte("def")}))

		whole, err := Read(ctx, path, nil)
		require.NoError(t, err)
		require.Equal(t, "abcdef", string(whole))

		middle := make([]byte, 3)
		require.NoError(t, ReadAt(ctx, path, middle, 2))
		require.Equal(t, "cde", string(middle))
		require.ErrorIs(t, ReadAt(ctx, path, middle, 4), io.ErrUnexpectedEOF)

		sum, err := Checksum(ctx, path)
		require.NoError(t, err)
		require.Equal(t, crc32.Checksum(whole, crc32.MakeTable(crc32.Castagnoli)), sum)

		require.NoError(t, Remove(ctx, path))
		require.NoError(t, Remove(ctx, path))
		_, err = Read(ctx, path, nil)
		require.ErrorIs(t, err, fs.ErrNotExist)
		require.ErrorContains(t, err, path)
	})
}

func TestAnAbortedWriteOrAProbeLeavesTheOldFileAlone(t *testing.T) {
	everywhere(t, func(t *testing.T, dir string) {
		ctx, path := t.Context(), Join(dir, "file")
		require.NoError(t, WriteDurably(ctx, path, [][]byte{[]byte("old")}))
		w, err := Create(ctx, path)
		require.NoError(t, err)
		require.NoError(t, w.WriteAll([][]byte{[]byte("new")}))
		w.Abort()
		require.NoError(t, Probe(ctx, path))

		content, err := Read(ctx, path, nil)
		require.NoError(t, err)
		require.Equal(t, "old", string(content))
		names, err := List(ctx, dir)
		require.NoError(t, err)
		require.Equal(t, []string{"file"}, names)
	})
}

func TestOnlyWhatMemoryHasNoRoomForReachesTheDisk(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	HoldInMemory(dir, 5)
	for _, name := range []string{"first", "second"} {
		require.NoError(t, Write(ctx, Join(dir, name), [][]byte{[]byte(name[:3])}))
	}
	require.NoFileExists(t, Join(dir, "first"))
	require.FileExists(t, Join(dir, "second"))

	first, err := Read(ctx, Join(dir, "first"), nil)
	require.NoError(t, err)
	_, err = Read(ctx, Join(dir, "second"), first)
	require.NoError(t, err)
	require.Equal(t, "fir", string(first), "a held file is never a buffer")

	require.NoError(t, Remove(ctx, Join(dir, "first")))
	require.NoError(t, Write(ctx, Join(dir, "third"), [][]byte{[]byte("12345")}))
	require.NoFileExists(t, Join(dir, "third"))
	require.NoError(t, Discard(dir))
	_, err = Stat(ctx, Join(dir, "third"))
	require.ErrorIs(t, err, fs.ErrNotExist)
}

func TestWritingThroughALinkKeepsTheLinkAndTheMode(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	require.NoError(t, os.WriteFile(target, []byte("old"), 0o600))
	require.NoError(t, os.Symlink(target, link))
	require.NoError(t, Write(t.Context(), link, [][]byte{[]byte("newer")}))

	require.True(t, Same(link, target))
	info, err := os.Stat(target)
	require.NoError(t, err)
	require.EqualValues(t, len("newer"), info.Size())
	require.Equal(t, fs.FileMode(0o600), info.Mode())
}

func TestPiecesOfAnySizeAreWrittenInOrder(t *testing.T) {
	everywhere(t, func(t *testing.T, dir string) {
		var pieces [][]byte
		for i, size := range []int{3, 0, 2*mostWritten + 1, 40, 70_000, mostWritten, 1} {
			pieces = append(pieces, bytes.Repeat([]byte{byte(i), 0xff, byte(size)}, size)[:size])
		}
		path := Join(dir, "file")
		require.NoError(t, Write(t.Context(), path, pieces))

		whole, err := Read(t.Context(), path, nil)
		require.NoError(t, err)
		require.True(t, bytes.Equal(bytes.Join(pieces, nil), whole))
	})
}

func TestFilesHeldTogetherStayApartAndOutOfTheDisk(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	HoldInMemory(dir, 200)
	HoldTogether(Join(dir, "together-"), 200)
	contents := map[string][]byte{}
	for i, name := range []string{"together-a", "together-b", "c", "together-d", "together-e"} {
		contents[name] = bytes.Repeat([]byte{byte(i)}, 50-i)
		require.NoError(t, Write(ctx, Join(dir, name), [][]byte{contents[name]}))
	}

	for name, want := range contents {
		got, err := Read(ctx, Join(dir, name), nil)
		require.NoError(t, err)
		require.Equal(t, want, got)
		require.Equal(t, name != "together-e", IsHeld(Join(dir, name)))
	}
	require.NoFileExists(t, Join(dir, "together-d"))
	require.FileExists(t, Join(dir, "together-e"))
	require.NoError(t, Discard(dir))
}

func TestASlabIsKeptUntilItsLastFileIsRemoved(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	prefix := Join(dir, "run-")
	HoldInMemory(dir, 200)
	HoldTogether(prefix, 100)
	for _, name := range []string{"a", "b"} {
		require.NoError(t, Write(ctx, prefix+name, [][]byte{[]byte(name)}))
	}

	for _, name := range []string{"a", "b"} {
		DropTogether(prefix)
		require.Len(t, overlayOf(dir).slabs, 1)
		require.NoError(t, Remove(ctx, prefix+name))
	}
	DropTogether(prefix)
	require.Empty(t, overlayOf(dir).slabs)
	require.NoError(t, Discard(dir))
}
