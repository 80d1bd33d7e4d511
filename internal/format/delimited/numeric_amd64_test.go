package delimited

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

// numericRows returns rows of plain numbers, a few of which are spoilt.
func numericRows(r *rand.Rand, t *format.TableLayout) []byte {
	var rows []byte
	for range 1 + r.IntN(6) {
		var fields []string
		for range t.Fields {
			fields = append(fields, fmt.Sprint(r.Uint64N(powersOfTen[r.IntN(len(powersOfTen))])))
		}
		rows = append(rows, strings.Join(fields, string(t.Delimiter))+[]string{"\n", "\n", "\r\n"}[r.IntN(3)]...)
	}

	const spoilers = "0009/:.- ,\t\r\n\xb0\xb9"
	for range r.IntN(3) {
		at := r.IntN(len(rows))
		rows = slices.Replace(rows, at, at+r.IntN(2), spoilers[r.IntN(len(spoilers))])
	}
	return append(rows, "\r\n"[r.IntN(2)])
}

func TestVectorsReadWhatThePortableCodeReads(t *testing.T) {
	if !hasVectors {
		t.Skip("this processor has no AVX2")
	}
	defer func() { hasVectors = true }()

	byVectors := 0
	for seed := range 20_000 {
		r := graphtest.Rand(seed)
		layout := &format.TableLayout{Delimiter: ", \t"[r.IntN(3)], Fields: 3, Notation: number.DecimalPoint}
		layout.Weight = 2
		if seed%3 == 0 {
			layout.Fields, layout.Weight = 2, format.NoColumn
		}
		rows := numericRows(r, layout)
		size := len(rows) - r.IntN(2) // the window may end between a CR and an LF
		if size == 0 || rows[size-1] > '\r' {
			size = len(rows)
		}
		window := append(rows, strings.Repeat("\n1", text.Slack)...)[:size]
		due, room := 1+r.IntN(size), 1+r.IntN(8)

		var sizes [2]int
		var batches [2][]graph.Edge
		for i := range batches {
			hasVectors = i == 1
			batches[i] = make([]graph.Edge, room+1)
			sizes[i], _ = readNumeric(layout, window, due, batches[i][:0:room])
		}
		require.Equal(t, sizes[0], sizes[1], "%q", window)
		require.Equal(t, batches[0], batches[1], "%q", window)

		_, read := readWholeRows(window, due, layout.Delimiter, layout.Fields == 3, batches[0][:0:room])
		byVectors += len(read)
	}
	require.Greater(t, byVectors, 20_000)
}
