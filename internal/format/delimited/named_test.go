package delimited_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
)

// A fourth column keeps the same rows from the fast path.
func TestTheFastPathReadsNamesAsTheGeneralOneDoes(t *testing.T) {
	pieces := []string{"a", "Zq", "7", "007", "1.0", "x-y_z", "0123456789abcdef", "~", "$", "é", "!", "'", "b#", "c%", ";", "/"}
	for seed := range 300 {
		r := graphtest.Rand(seed)
		delimiter, ending := []string{",", " ", "\t"}[seed%3], []string{"\n", "\r\n"}[r.IntN(2)]
		name := func() (name string) {
			for range 1 + r.IntN(3) {
				name += pieces[r.IntN(len(pieces))]
			}
			return name
		}

		var narrow, wide strings.Builder
		row := func(fields ...string) {
			narrow.WriteString(strings.Join(fields, delimiter) + ending)
			wide.WriteString(strings.Join(append(fields, "note"), delimiter) + ending)
		}
		row("source", "target", "weight")
		for range 40 {
			row(name(), name(), []string{"3", "12345678", "123456789", "0.25", "-2", "1e3"}[r.IntN(6)])
		}

		want, _, err := formattest.Read(t, "g", wide.String(), input.Options{})
		require.NoError(t, err)
		got, _, err := formattest.Read(t, "g", narrow.String(), input.Options{})
		require.NoError(t, err)
		require.Equal(t, want, got, "seed %d", seed)
	}
}
