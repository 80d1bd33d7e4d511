package delimited

import (
	"golang.org/x/sys/cpu"

	"example.com/augmatch/graph"
)

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasBMI1

// alignments has, by the digits of two numbers less one each, the shifts that put zeros before both.
var alignments = func() (shifts [8][8][2]uint64) { //nolint:unused // wholeRows reads it
	for first := range uint64(8) {
		for second := range uint64(8) {
			shifts[first][second] = [2]uint64{56 - 8*first, 56 - 8*second}
		}
	}
	return shifts
}()

// readWholeRows does the first of readNumeric's work with vector instructions, for as long as the
// weights are whole.
func readWholeRows(window []byte, due int, delimiter byte, weighted bool, batch []graph.Edge) (int, []graph.Edge) {
	if !hasVectors {
		return 0, batch
	}
	size, rows := wholeRows(window, due, delimiter, weighted, batch[:cap(batch)])
	return size, batch[:rows]
}

//go:noescape
func wholeRows(window []byte, due int, delimiter byte, weighted bool, batch []graph.Edge) (size, rows int)
