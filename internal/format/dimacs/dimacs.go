// Package dimacs reads the graph formats of the DIMACS challenges.
package dimacs

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

// Name is what a layout calls this format.
const Name = "dimacs"

// Format reads DIMACS files.
var Format = format.Format{
	Name:    Name,
	Detect:  detect,
	Inspect: readHeader,
	Read:    format.ByLines(readRows),
}

// detect goes by the shape of the lines.
func detect(h *format.Head) (format.Evidence, error) {
	if looksLikeDimacs(h.Sample) {
		return format.Likely, nil
	}
	return format.None, nil
}

// IsComment reports whether a line is a DIMACS comment.
func IsComment(line []byte) bool {
	return len(line) > 0 && line[0] == 'c' && (len(line) == 1 || line[1] == ' ' || line[1] == '\t')
}

func isEdge(fields [][]byte) bool {
	if len(fields) < 3 || len(fields) > 4 || string(fields[0]) != "a" && string(fields[0]) != "e" {
		return false
	}
	_, numbered := number.Wholes(fields[1:3])
	return numbered
}

// looksLikeDimacs wants a problem line first, or else edge lines that cannot be an edge list's.
func looksLikeDimacs(s text.Sample) bool {
	var fields [][]byte
	edges := 0
	comments := 0
	weighted := false
	tails := map[string]bool{}
	for l := range s.Lines() {
		fields = text.FewWords(fields, l.Text)
		switch {
		case len(fields) == 0 || text.IsComment(l.Text):
		case IsComment(l.Text):
			if _, numbered := number.Wholes(fields[1:]); !numbered || len(fields) != 3 {
				comments++
			}
		case string(fields[0]) == "p" && len(fields) == 4 && edges == 0 && !number.Valid(fields[1]):
			_, counted := number.Wholes(fields[2:])
			return counted
		case isEdge(fields):
			edges++
			weighted = weighted || len(fields) == 4
			tails[string(fields[0])] = true
		case string(fields[0]) != "n" && string(fields[0]) != "v" || edges > 0:
			return false
		}
	}
	// "a 1 5" could join a to 1 with weight 5, but DIMACS arcs have weights, and edges start with e.
	return edges > 0 && (weighted || len(tails) == 1 && tails["e"] && (comments > 0 || edges > 1))
}

func readHeader(h *format.Head, l *format.Layout) error {
	l.Note = "DIMACS"
	l.Matrix.Rows = math.MaxInt64
	for ln := range h.Sample.Lines() {
		fields := text.FewWords(nil, ln.Text)
		if ln.Number == 1 {
			l.Offset = int64(ln.Offset)
		}
		if isEdge(fields) {
			l.Matrix.Values = len(fields) - 3
			l.Weighted = l.Matrix.Values > 0
			return nil
		}
		if len(fields) == 0 || string(fields[0]) != "p" {
			continue
		}
		size, ok := number.Wholes(fields[min(2, len(fields)):])
		if !ok || len(size) != 2 || !slices.Contains([]string{"sp", "edge", "edges", "col", "mat", "asn"}, string(bytes.ToLower(fields[1]))) {
			return l.Fault(ln.Number, "the problem line should read: p sp VERTICES ARCS, or p edge VERTICES EDGES")
		}
		l.Matrix.Rows = size[0]
		l.Declared = size[1]
		l.DeclaredAt = ln.Number
		l.Offset = int64(ln.End)
		l.LinesBefore = ln.Number
	}

	// Vertex lines fill the sample.
	l.Weighted = true
	l.Matrix.Values = format.Unknown
	return nil
}

func readRows(out *format.Sink, s *text.Scanner) error {
	var fields [][]byte
	for line, ok := s.NextLine(); ok; line, ok = s.NextLine() {
		fields = text.FewWords(fields, line)
		if len(fields) == 0 || text.IsComment(fields[0]) {
			continue
		}
		switch string(fields[0]) {
		case "c", "n", "v": // comments, and vertex weights or positions
		case "a", "e":
			if err := addEdge(out, fields[1:]); err != nil {
				return err
			}
		default:
			return fmt.Errorf("a DIMACS line cannot start with %s here; pass --format delimited if this is an edge list", text.Show(fields[0]))
		}
	}
	return nil
}

func addEdge(out *format.Sink, fields [][]byte) (err error) {
	m := &out.Layout.Matrix
	if values := len(fields) - 2; values < 0 || values > 1 || values != m.Values && m.Values != format.Unknown {
		return errors.New("the edge should have two vertices, and a weight only if the first edge has one")
	}
	var ends [2]int64
	for i := range ends {
		var ok bool
		ends[i], ok = number.Whole(fields[i])
		if !ok || ends[i] > m.Rows {
			return fmt.Errorf("%s is not a vertex number within the declared range", text.Show(fields[i]))
		}
	}
	w := 1.0
	if len(fields) == 3 {
		w, err = out.Weight(fields[2], number.LikelyPoint)
		if err != nil {
			return err
		}
	}
	out.Tally.Entries++
	return out.Add(out.Numbered(ends[0]), out.Numbered(ends[1]), w)
}
