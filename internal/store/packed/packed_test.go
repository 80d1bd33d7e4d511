package packed

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func sampleFrame() []byte {
	var w Writer
	Put(&w, []byte("odd"))
	Put(&w, []float64{1.5, -2})
	return slices.Concat(w.Frame("sample", 7)...)
}

func TestRoundTripEvenWhenMisaligned(t *testing.T) {
	r, origin, err := Unframe(append([]byte{0}, sampleFrame()...)[1:], "sample")
	require.NoError(t, err)
	require.Equal(t, Origin{Version, 7}, origin)
	require.Equal(t, []byte("odd"), Get[byte](r))
	require.Equal(t, []float64{1.5, -2}, Get[float64](r))
	require.NoError(t, r.Err())
	require.Empty(t, Get[byte](r))
	require.Error(t, r.Err())
}

func TestEveryFlippedByteAndEveryCutIsNoticed(t *testing.T) {
	for i := range sampleFrame() {
		frame := sampleFrame()
		_, _, err := Unframe(frame[:i], "sample")
		require.ErrorIs(t, err, ErrDamaged)
		frame[i] ^= 4
		_, _, err = Unframe(frame, "sample")
		require.Error(t, err, "byte %d", i)
	}
}

func FuzzFrame(f *testing.F) {
	f.Add(sampleFrame())
	f.Add(sampleFrame()[HeaderSize:])
	f.Fuzz(func(t *testing.T, data []byte) {
		if frame, err := ReadFrame(bytes.NewReader(data), nil, 1<<10); err == nil {
			require.True(t, bytes.HasPrefix(data, frame))
		}
		r, _, err := Unframe(data, "sample")
		if err != nil {
			r = NewReader(data)
		}
		require.LessOrEqual(t, len(Get[byte](r))+8*len(Get[float64](r))+4*len(Get[int32](r)), len(data))
	})
}
