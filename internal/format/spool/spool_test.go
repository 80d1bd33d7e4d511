package spool_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/spool"
)

func TestRowsComeBackAsGiven(t *testing.T) {
	var file strings.Builder
	w, err := spool.NewWriter(&file)
	require.NoError(t, err)
	require.NoError(t, w.Add(graph.NamedEdge{Source: " a,", Target: "#b", Weight: 0.1}))
	require.NoError(t, w.Flush())

	rows, _, err := formattest.Read(t, "g", file.String(), formattest.With(input.Reading{Format: "csv", Source: "x", Weight: "none"}))
	require.NoError(t, err)
	require.Equal(t, " a,-#b=0.1", rows)
}

func TestRefused(t *testing.T) {
	formattest.Refused(t, []formattest.Refusal{
		{Content: spool.Magic + "\x01a\x01b\x00", Want: "g:1: the row is cut short"},
		{Content: spool.Magic + "\x01\xe9\x01b\x00\x00\x00\x00\x00\x00\xf0\x3f", Want: "not valid UTF-8"},
	})
}

func FuzzSpool(f *testing.F) {
	f.Add([]byte("\x01a\x01b\x00\x00\x00\x00\x00\x00\xf0\x3f"))
	f.Fuzz(func(t *testing.T, data []byte) {
		source := formattest.Pipe(spool.Magic + string(data))
		if _, report, err := formattest.ReadSource(t, source, input.Options{}); err == nil {
			require.LessOrEqual(t, report.Rows*12, int64(len(data)), "a row takes 12 bytes or more")
		}
	})
}
