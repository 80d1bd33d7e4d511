package overflow

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestEveryRangeComesBackWhereverItLies(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := Buffer{Room: rapid.IntRange(0, 40).Draw(t, "room")}
		all := ""
		for _, piece := range rapid.SliceOf(rapid.StringN(0, 30, -1)).Draw(t, "pieces") {
			_, err := b.Write([]byte(piece))
			require.NoError(t, err)
			require.LessOrEqual(t, len(b.tail), b.Room)
			all += piece
		}
		from := rapid.Int64Range(0, b.Len()).Draw(t, "from")
		end := rapid.Int64Range(from, int64(len(all))).Draw(t, "end")
		require.Equal(t, ">"+all[from:end], string(b.Append([]byte(">"), from, end)))
		require.NoError(t, b.Err())
	})
}

func TestAFailedReadIsReported(t *testing.T) {
	var b Buffer
	_, err := b.Write([]byte("name"))
	require.NoError(t, err)
	require.NoError(t, b.file.Truncate(2))
	require.Empty(t, b.Append(nil, 0, 4))
	require.Error(t, b.Err())
}
