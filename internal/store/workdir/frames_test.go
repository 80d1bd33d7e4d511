package workdir

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/packed"
)

func TestARowOfFramesIsReadWholeOrRefused(t *testing.T) {
	s := Store{Dir: Dir(t.TempDir()), Graph: 7}
	countdown := []int64{2, 1, 0}
	var bodies []*packed.Writer
	for _, left := range countdown {
		var body packed.Writer
		packed.PutOne(&body, left)
		bodies = append(bodies, &body)
	}
	require.NoError(t, s.WriteFrames(t.Context(), "row", "count", bodies))

	read := func() (found []int64, err error) {
		_, err = s.ReadFrames(t.Context(), "row", "count", nil, func(body *packed.Reader) (bool, error) {
			left := packed.GetOne[int64](body)
			found = append(found, left)
			return left > 0, nil
		})
		return found, err
	}
	found, err := read()
	require.NoError(t, err)
	require.Equal(t, countdown, found)

	path := s.Dir.Path("row")
	whole, err := os.ReadFile(path)
	require.NoError(t, err)
	for size := range whole {
		require.NoError(t, os.WriteFile(path, whole[:size], 0o600))
		_, err := read()
		require.ErrorIs(t, err, packed.ErrDamaged, "cut to %d bytes", size)
		require.ErrorContains(t, err, path)
	}
}

func TestAPrivateStoreStillSumsWhatWasOnTheDisk(t *testing.T) {
	dir, err := Temporary(1)
	require.NoError(t, err)
	defer func() { require.NoError(t, dir.Discard()) }()
	s := Store{Dir: dir, Private: true}.OnDisk()
	numbers := NewListKind[int64]("numbers")
	require.NoError(t, numbers.Put(t.Context(), s, "list", []int64{1, 2, 3}))

	data, err := os.ReadFile(dir.Path("list"))
	require.NoError(t, err)
	data[len(data)-1]++
	require.NoError(t, os.WriteFile(dir.Path("list"), data, 0o600))
	_, err = numbers.Get(t.Context(), s, "list")
	require.ErrorIs(t, err, packed.ErrDamaged)
}

func TestAHeldValueReachesTheDiskOnlyWhenSaved(t *testing.T) {
	s := Store{Dir: Dir(t.TempDir()), Spill: true}
	numbers := NewListKind[int64]("numbers")
	numbers.Hold(s, "list", []int64{1, 2, 3})
	require.NoFileExists(t, s.Dir.Path("list"))

	require.NoError(t, s.Save(t.Context(), []string{"list"}))
	s.Forget()
	list, err := numbers.Get(t.Context(), s, "list")
	require.NoError(t, err)
	require.Equal(t, []int64{1, 2, 3}, list)
}
