// Package jsonl reads JSON Lines: one object or array for each row.
package jsonl

import (
	"bytes"
	"encoding/json"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/keyed"
	"example.com/augmatch/internal/format/table"
)

// Name is what a layout calls this format.
const Name = "jsonl"

// Format reads JSON Lines.
var Format = format.Format{
	Name:    Name,
	Columns: true,
	Detect:  detect,
	Sample:  sample,
	Rows:    syntax.Rows,
}

var syntax = keyed.Syntax{
	IsRow: func(line []byte) bool { return len(line) > 0 },
	Parse: appendMembers,
}

// detect looks for an object, or an array of plain values, on the first line.
func detect(h *format.Head) (format.Evidence, error) {
	if first, ok := h.Sample.First(); ok && startsRow(first.Text) {
		return format.Signature, nil
	}
	return format.None, nil
}

func startsRow(line []byte) bool {
	return line[0] == '{' && bytes.HasPrefix(bytes.TrimLeft(line[1:], " \t"), []byte(`"`)) ||
		line[0] == '[' && json.Valid(line) && !bytes.HasPrefix(bytes.TrimLeft(line[1:], " \t"), []byte("{"))
}

func sample(h *format.Head, l *format.Layout) (table.Sample, error) {
	s, err := syntax.Sample(h, l)
	s.Kind = "JSON Lines"
	if first, ok := h.Sample.First(); ok && first.Text[0] != '{' {
		s.Header = nil // an array's keys are only positions
	}
	return s, err
}
