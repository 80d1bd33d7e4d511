package workdir

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/packed"
)

func TestAValueInPiecesIsReadAsOne(t *testing.T) {
	type lists struct {
		Bytes  []uint8
		Floats []float64
	}
	kind := NewKind("lists", func(w *packed.Writer, l lists) {
		packed.Put(w, l.Bytes)
		packed.Put(w, l.Floats)
	}, func(r *packed.Reader) (lists, error) { return lists{packed.Get[uint8](r), packed.Get[float64](r)}, nil })

	store := Store{Dir: Dir(t.TempDir()), Token: NewToken()}.OnDisk()
	pieces := []lists{{Bytes: []uint8{1, 2, 3}}, {[]uint8{4}, []float64{0.5, 1.5}}, {}, {Floats: []float64{2.5}}, {Bytes: []uint8{5}}}
	name := InPieces("value", len(pieces))
	for index, piece := range pieces {
		require.NoError(t, kind.PutPiece(t.Context(), store, name, index, piece))
	}
	whole, err := kind.Get(t.Context(), store, name)
	require.NoError(t, err)
	require.Equal(t, lists{[]uint8{1, 2, 3, 4, 5}, []float64{0.5, 1.5, 2.5}}, whole)

	lost := Files(name)[3]
	require.NoError(t, store.Dir.Remove(t.Context(), lost))
	_, err = kind.Get(t.Context(), store, name)
	require.ErrorContains(t, err, store.Dir.Path(lost))
}
