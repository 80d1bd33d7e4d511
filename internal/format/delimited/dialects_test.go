package delimited_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families/graphtest"
	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/text"
)

// A table in any dialect must be read as it was written, or else refused.
func TestRandomDialectsAreNeverMisread(t *testing.T) {
	pools := [][]string{
		{"1", "2", "3", "4", "5"},
		{"0", "17", "007", "250000", "9999999999"},
		{"a", "b", "c", "d", "e", "p", "n"},
		{"North Yard", "Old Mill 2", "Gate 7", "Quay", "Dock 3 East"},
		{"Yard, North", "Mill; Old", "a|b", "C#", `6" pipe`, "Öl", "x"},
	}
	headers := [][]string{nil, nil, {"source", "target", "weight"}, {"Node A", "Node B", "Edge Weight"}, {"left hand", "other", "affinity"}}
	refusals := 0
	const tables = 4000
	for seed := range tables {
		r := graphtest.Rand(seed)
		pool := pools[r.IntN(len(pools))]
		header := headers[r.IntN(len(headers))]
		delimiter := ",\t;| "[r.IntN(5)]
		ending := []string{"\n", "\r\n", "\r"}[r.IntN(3)]
		padding := []string{"", "", " "}[r.IntN(3)]
		width := 3
		fractions := r.IntN(2) == 0
		comma := delimiter != ',' && r.IntN(3) == 0
		if r.IntN(4) == 0 && (header == nil || header[0] != "left hand") {
			width = 2
		}
		var content strings.Builder
		write := func(fields ...string) {
			for i, field := range fields[:width] {
				if i > 0 {
					content.WriteString(string(delimiter) + padding)
				}
				content.Write(text.AppendField(nil, []byte(field), delimiter))
			}
			content.WriteString(ending)
		}
		if header != nil {
			content.WriteString([]string{"", "", "Export" + ending + ending, "Pairs for 2026, final" + ending}[r.IntN(4)])
			write(header...)
		}
		var want []string
		for range 4 + r.IntN(8) { // a row or two, such as "x a|b 5", can be read either way
			u := pool[r.IntN(len(pool))]
			v := pool[r.IntN(len(pool))]
			w := 1.0
			if width == 3 {
				w = float64(1 + r.IntN(2000))
				if fractions {
					w /= 4
				}
			}
			weight := strconv.FormatFloat(w, 'f', -1, 64)
			if comma {
				weight = strings.Replace(weight, ".", ",", 1)
			}
			write(u, v, weight)
			want = append(want, fmt.Sprintf("%s-%s=%g", u, v, w))
		}
		source := formattest.Pipe(content.String())
		if rows, _, err := formattest.ReadSource(t, source, input.Options{}); err != nil {
			refusals++
		} else {
			require.Equal(t, strings.Join(want, " "), rows, "%q", content.String())
		}
	}
	require.Less(t, refusals, tables/100)
}
