package workdir

import (
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/blob/cloudtest"
	"example.com/augmatch/internal/store/packed"
)

var numbers = NewListKind[int64]("numbers")

func newStore(t *testing.T, remote bool) Store {
	t.Helper()
	s := Store{Dir: Dir(t.TempDir()), Token: "t", Remote: remote}
	t.Cleanup(func() { s.Forget() })
	return s
}

func TestLocalValuesReachTheDiskOnlyWhenSaved(t *testing.T) {
	ctx, s := t.Context(), newStore(t, false)
	require.NoError(t, numbers.Put(ctx, s, "kept", []int64{1, 2}))
	require.NoError(t, numbers.Put(ctx, s, "lost", []int64{3}))
	require.NoFileExists(t, s.Dir.Path("kept"))

	require.NoError(t, s.Save(ctx, []string{"kept"}))
	s.Forget()
	got, err := numbers.Get(ctx, s, "kept")
	require.NoError(t, err)
	require.Equal(t, []int64{1, 2}, got)
	_, err = numbers.Get(ctx, s, "lost")
	require.ErrorIs(t, err, fs.ErrNotExist)
}

func TestAValueIsReadOnceAndAFailureIsNotRemembered(t *testing.T) {
	var reads atomic.Int32
	counted := NewKind("numbers", packed.Put[int64], func(r *packed.Reader) ([]int64, error) {
		reads.Add(1)
		return packed.Get[int64](r), nil
	})
	ctx, s := t.Context(), newStore(t, true)
	_, err := counted.Get(ctx, s, "v")
	require.ErrorIs(t, err, fs.ErrNotExist)

	require.NoError(t, counted.Put(ctx, s, "v", []int64{7}))
	s.Forget()
	var readers sync.WaitGroup
	for range 8 {
		readers.Go(func() {
			got, err := counted.Get(ctx, s, "v")
			assert.NoError(t, err)
			assert.Equal(t, []int64{7}, got)
		})
	}
	readers.Wait()
	require.EqualValues(t, 1, reads.Load())
}

func sectionOf(t *testing.T, s Store, index, count int) ([]int64, error) {
	t.Helper()
	files, err := numbers.OpenSections(t.Context(), s, []string{"sections"}, count)
	if err != nil {
		return nil, err
	}
	sections, err := files.Get(t.Context(), index)
	return sections[0], err
}

func TestEachReaderGetsItsOwnSection(t *testing.T) {
	sections := [][]int64{{1, 2}, nil, {3}}
	for _, remote := range []bool{false, true} {
		s := newStore(t, remote)
		require.NoError(t, numbers.PutSections(t.Context(), s, "sections", sections))
		for index, want := range sections {
			got, err := sectionOf(t, s, index, len(sections))
			require.NoError(t, err)
			require.Equal(t, want, got)
		}
	}
}

func TestEveryFlippedByteIsCaught(t *testing.T) {
	ctx, s := t.Context(), newStore(t, true)
	require.NoError(t, numbers.Put(ctx, s, "whole", []int64{1, 2}))
	require.NoError(t, numbers.PutSections(ctx, s, "sections", [][]int64{{1, 2}}))
	for name, read := range map[string]func() ([]int64, error){
		"whole":    func() ([]int64, error) { return numbers.Get(ctx, s, "whole") },
		"sections": func() ([]int64, error) { return sectionOf(t, s, 0, 1) },
	} {
		content, err := os.ReadFile(s.Dir.Path(name))
		require.NoError(t, err)
		for i := range content {
			content[i] ^= 4
			require.NoError(t, os.WriteFile(s.Dir.Path(name), content, 0o600))
			content[i] ^= 4
			s.Forget()
			_, err := read()
			require.ErrorContains(t, err, s.Dir.Path(name), "byte %d", i)
		}
	}
}

func TestSweepDeletesOnlyOurUnwantedFiles(t *testing.T) {
	dir := t.TempDir()
	stay := []string{"augmatch-graph.aug", "augmatch-run-kept.aug", "augmatch-run-notes.txt", "run-1.aug"}
	for _, name := range append(stay, "augmatch-run-old.aug", "augmatch-run-kept.aug.ABCDEFGH.partial") {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
	require.NoError(t, Dir(dir).Sweep(t.Context(), "run-", func(name string) bool { return name == "run-kept" }))
	left, err := fs.Glob(os.DirFS(dir), "*")
	require.NoError(t, err)
	require.Equal(t, stay, left)
}

func TestSweepAsideDeletesWhatWasUnwantedWhenAsked(t *testing.T) {
	dir := Dir(t.TempDir())
	create := func(name string) { require.NoError(t, os.WriteFile(dir.Path(name), nil, 0o600)) }
	for _, name := range []string{"graph", "run-kept", "run-old", "part-old"} {
		create(name)
	}

	require.NoError(t, dir.SweepAside(t.Context(), "run-", func(name string) bool { return name == "run-kept" }))
	create("run-later")
	require.NoError(t, dir.SweepAside(t.Context(), "part-", nil))
	dir.AwaitSweeps()

	left, err := fs.Glob(os.DirFS(string(dir)), "*")
	require.NoError(t, err)
	require.Equal(t, []string{"augmatch-graph.aug", "augmatch-run-kept.aug", "augmatch-run-later.aug"}, left)
}

func TestShortSectionsInABucketShareRequests(t *testing.T) {
	ctx := t.Context()
	sections := make([][]int64, 300)
	for i := range sections {
		sections[i] = slices.Repeat([]int64{int64(i)}, 10*i)
	}
	sections[150] = slices.Repeat([]int64{7}, largestPage/8)

	for bucket, start := range cloudtest.Services {
		front := start(t, nil)
		s := Store{Dir: Dir(bucket), Token: NewToken(), Remote: true}
		require.NoError(t, numbers.PutSections(ctx, s, "sections", sections))

		var requests atomic.Int32
		front.Filter(func(*http.Request) int {
			requests.Add(1)
			return 0
		})
		for index, want := range sections {
			got, err := sectionOf(t, s, index, len(sections))
			require.NoError(t, err)
			require.True(t, slices.Equal(want, got), "section %d", index)
		}
		require.LessOrEqual(t, requests.Load(), int32(6))

		s.Forget()
		whole, err := blob.Read(ctx, s.Dir.Path("sections"), nil)
		require.NoError(t, err)
		require.NoError(t, blob.Write(ctx, s.Dir.Path("sections"), [][]byte{whole[:len(whole)-1]}))
		_, err = sectionOf(t, s, len(sections)-1, len(sections))
		require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	}
}
