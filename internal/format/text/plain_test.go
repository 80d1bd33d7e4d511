package text

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
)

func TestPlainLinesSplitAsAnyOthersDo(t *testing.T) {
	pieces := []string{"a", "17", "é", "\x00", "\x8a", ",", ",", "\t", "\t", "\n", "\r", " ", `"`, noBreakSpace}
	plain := 0
	for seed := range 3000 {
		r := graphtest.Rand(seed)
		delimiter, kinds := ",\t "[r.IntN(3)], 7+r.IntN(len(pieces)-6)
		var lines []byte
		for range r.IntN(1 << r.IntN(8)) {
			lines = append(lines, pieces[r.IntN(kinds)]...)
		}
		lines = append(lines, '\n')
		if !ArePlain(lines, delimiter) {
			continue
		}
		plain++

		var s Splitter
		rest := lines
		for fields := range new(Splitter).PlainRecords(lines, delimiter) {
			size, _, err := s.Split(rest, delimiter)
			require.NoError(t, err)
			if size == 1 {
				s.Fields = [][]byte{nil}
			}
			require.Equal(t, fmt.Sprintf("%q", s.Fields), fmt.Sprintf("%q", fields), "seed %d", seed)
			rest = rest[size:]
		}
		require.Empty(t, rest)
	}
	require.Greater(t, plain, 500)
}
