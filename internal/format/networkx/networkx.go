// Package networkx reads the edge lists that NetworkX writes by default: two names and a Python
// dictionary, as in a b {'weight': 5}.
package networkx

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/columns"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

// Name is what a layout calls this format.
const Name = "networkx"

// mostKeys bounds the attributes among which the weight is sought.
const mostKeys = 1000

// Format reads NetworkX's edge lists.
type Format struct{}

// isRow tells a comment from an edge whose source starts like one.
func isRow(line []byte) bool {
	return len(line) > 0 && (!text.IsComment(line) || len(line) > 1 && line[1] != ' ' && line[len(line)-1] == '}')
}

// Detect looks for a dictionary at the end of the first row. An option that describes a table overrules it.
func (Format) Detect(h *format.Head) (format.Evidence, error) {
	for l := range h.Sample.Lines() {
		if !isRow(l.Text) {
			continue
		}

		// Names with spaces are for the reader to refuse, but more columns make a table.
		var e edge
		err := e.parse(l.Text)
		names, _, _ := bytes.Cut(l.Text, []byte("{"))
		if err == nil || errors.Is(err, errNames) && !bytes.ContainsAny(names, ",;|\t") {
			return format.Likely, nil
		}
		break
	}
	return format.None, nil
}

// Inspect chooses the weight among the attributes of the first rows.
func (Format) Inspect(_ context.Context, h *format.Head, l *format.Layout) error {
	var e edge
	var keys []string
	var rows [][]string
	for line := range h.Sample.Lines() {
		if !isRow(line.Text) {
			continue
		}
		if err := e.parse(line.Text); err != nil {
			return format.At(l.Name, line.Number, err)
		}

		row := append([]string{string(e.source), string(e.target)}, make([]string, len(keys))...)
		for _, a := range e.attributes {
			if at := slices.Index(keys, string(a.key)); at >= 0 {
				row[2+at] = string(a.value)
			} else if len(keys) < mostKeys {
				keys = append(keys, string(a.key))
				row = append(row, string(a.value))
			}
		}
		rows = append(rows, row)
	}

	l.Offset = int64(h.Sample.Start())
	return format.At(l.Name, 0, columns.AssignAttribute(l, "NetworkX edge list", keys, rows, h.Options))
}

// Read implements format.Format.
func (Format) Read(_ context.Context, section format.Section, out *format.Sink) error {
	return out.Scan(section, readRows)
}

func readRows(out *format.Sink, s *text.Scanner) error {
	var e edge
	for line, ok := s.NextLine(); ok; line, ok = s.NextLine() {
		line = bytes.TrimSpace(line)
		if !isRow(line) {
			continue
		}
		if err := e.parse(line); err != nil {
			return err
		}

		weight, err := weightOf(out, e.attributes)
		if err != nil {
			return err
		}
		if err := out.AddRow(e.source, e.target, weight, number.LikelyPoint); err != nil {
			return err
		}
	}
	return nil
}

func weightOf(out *format.Sink, attributes []attribute) ([]byte, error) {
	t := &out.Layout.Table
	for _, a := range attributes {
		switch {
		case out.Layout.Weighted:
			if string(a.key) == t.Keys[t.Weight] {
				return a.value, nil
			}
		case out.Options.Weight == "" && !slices.Contains(t.Keys, string(a.key)) && columns.IsWeightWord(string(a.key)):
			return nil, fmt.Errorf("this edge has a %s and the first edges have none; pass --weight none to ignore it", text.Show(a.key))
		}
	}
	return nil, nil
}
