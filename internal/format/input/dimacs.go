package input

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/internal/format/text"
)

func isDimacsComment(line []byte) bool {
	return len(line) > 0 && line[0] == 'c' && (len(line) == 1 || line[1] == ' ' || line[1] == '\t')
}

func isDimacsEdge(fields [][]byte) bool {
	if len(fields) < 3 || len(fields) > 4 || string(fields[0]) != "a" && string(fields[0]) != "e" {
		return false
	}
	_, numbered := wholeNumbers(fields[1:3])
	return numbered
}

// looksLikeDimacs wants a problem line first, or else edge lines that cannot be an edge list's.
func looksLikeDimacs(s sample) bool {
	var fields [][]byte
	edges, comments, weighted, tails := 0, 0, false, map[string]bool{}
	for l := range s.lines() {
		switch fields = words(fields, l.text); {
		case len(fields) == 0 || isComment(l.text):
		case isDimacsComment(l.text):
			if _, numbered := wholeNumbers(fields[1:]); !numbered || len(fields) != 3 {
				comments++
			}
		case string(fields[0]) == "p" && len(fields) == 4 && edges == 0 && !isNumber(fields[1]):
			_, counted := wholeNumbers(fields[2:])
			return counted
		case isDimacsEdge(fields):
			edges, weighted, tails[string(fields[0])] = edges+1, weighted || len(fields) == 4, true
		case string(fields[0]) != "n" && string(fields[0]) != "v" || edges > 0:
			return false
		}
	}
	// "a 1 5" could join a to 1 with weight 5, but DIMACS arcs have weights, and edges start with e.
	return edges > 0 && (weighted || len(tails) == 1 && tails["e"] && (comments > 0 || edges > 1))
}

func (l *Layout) inspectDimacs(s sample) error {
	l.Note, l.Matrix.Rows = "DIMACS", math.MaxInt64
	for ln := range s.lines() {
		fields := words(nil, ln.text)
		if ln.number == 1 {
			l.Offset = int64(ln.offset)
		}
		if isDimacsEdge(fields) {
			l.Matrix.Values = len(fields) - 3
			l.Weighted = l.Matrix.Values > 0
			return nil
		}
		if len(fields) == 0 || string(fields[0]) != "p" {
			continue
		}
		size, ok := wholeNumbers(fields[min(2, len(fields)):])
		if !ok || len(size) != 2 || !slices.Contains([]string{"sp", "edge", "edges", "col", "mat", "asn"}, string(bytes.ToLower(fields[1]))) {
			return l.fault(ln.number, "the problem line should read: p sp VERTICES ARCS, or p edge VERTICES EDGES")
		}
		l.Matrix.Rows, l.Declared, l.DeclaredAt = size[0], size[1], ln.number
		l.Offset, l.LinesBefore = int64(ln.end), ln.number
	}
	l.Weighted, l.Matrix.Values = true, unknown // vertex lines fill the sample
	return nil
}

func (r *Reader) readDimacs(s *text.Scanner) error {
	var fields [][]byte
	for line, ok := s.NextLine(); ok; line, ok = s.NextLine() {
		if fields = words(fields, line); len(fields) == 0 || isComment(fields[0]) {
			continue
		}
		switch string(fields[0]) {
		case "c", "n", "v": // comments, and vertex weights or positions
		case "a", "e":
			if err := r.addDimacsEdge(fields[1:]); err != nil {
				return err
			}
		default:
			return fmt.Errorf("a DIMACS line cannot start with %s here; pass --format delimited if this is an edge list", Show(fields[0]))
		}
	}
	return nil
}

func (r *Reader) addDimacsEdge(fields [][]byte) (err error) {
	m := &r.layout.Matrix
	if values := len(fields) - 2; values < 0 || values > 1 || values != m.Values && m.Values != unknown {
		return errors.New("the edge should have two vertices, and a weight only if the first edge has one")
	}
	var ends [2]int64
	for i := range ends {
		var ok bool
		if ends[i], ok = wholeNumber(fields[i]); !ok || ends[i] > m.Rows {
			return fmt.Errorf("%s is not a vertex number within the declared range", Show(fields[i]))
		}
	}
	w := 1.0
	if len(fields) == 3 {
		if w, err = parseNumber(fields[2], likelyPoint); err != nil {
			return err
		}
	}
	r.tally.Entries++
	return r.add(r.numbered(ends[0]), r.numbered(ends[1]), w)
}
