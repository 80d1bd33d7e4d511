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
