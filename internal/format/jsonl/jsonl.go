// Package jsonl reads JSON Lines: one object or array for each edge.
package jsonl

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/columns"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

// Name is what a layout calls this format.
const Name = "jsonl"

// Format reads JSON Lines.
type Format struct{}

// Detect looks for an object, or an array of plain values, on the first line.
func (Format) Detect(h *format.Head) (format.Evidence, error) {
	if first, ok := h.Sample.First(); ok && startsRow(first.Text) {
		return format.Signature, nil
	}
	return format.None, nil
}

// Inspect takes the keys of the first rows as the columns.
func (Format) Inspect(_ context.Context, h *format.Head, l *format.Layout) error {
	return inspect(l, h.Sample, h.Options)
}

// Read implements format.Format.
func (Format) Read(_ context.Context, section format.Section, out *format.Sink) error {
	return out.Scan(section, readRows)
}

func startsRow(line []byte) bool {
	return line[0] == '{' && bytes.HasPrefix(bytes.TrimLeft(line[1:], " \t"), []byte(`"`)) ||
		line[0] == '[' && json.Valid(line) && !bytes.HasPrefix(bytes.TrimLeft(line[1:], " \t"), []byte("{"))
}

func inspect(l *format.Layout, s text.Sample, o format.Options) error {
	var table columns.Cells
	var keys []string
	first := int64(0)
	named := false
	for ln := range s.Lines() {
		if len(ln.Text) == 0 {
			continue
		}
		if first == 0 {
			first = ln.Number
			named = ln.Text[0] == '{'
			l.Offset = int64(ln.Offset)
			l.LinesBefore = ln.Number - 1
		}

		row := make([]string, len(keys))
		err := members(ln.Text, func(key string, value []byte) {
			if !slices.Contains(keys, key) && len(keys) < 1000 {
				keys = append(keys, key)
				row = append(row, "")
			}
			if at := slices.Index(keys, key); at >= 0 {
				row[at] = string(value)
			}
		})
		if err != nil {
			return format.At(l.Name, ln.Number, err)
		}
		table.Rows = append(table.Rows, row)
	}

	if first == 0 {
		l.Offset = int64(len(s.Data))
		l.Note = "no rows"
		return nil
	}

	table.Width = len(keys)
	l.Table.Keys = keys
	if named {
		table.Header = keys
	}
	return format.At(l.Name, first, columns.Assign(l, "JSON Lines", table, o))
}

func readRows(out *format.Sink, s *text.Scanner) error {
	t := &out.Layout.Table
	for line, ok := s.NextLine(); ok; line, ok = s.NextLine() {
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}

		var source, target, weight []byte
		var late string
		err := members(line, func(key string, value []byte) {
			switch at := slices.Index(t.Keys, key); {
			case at < 0:
				if t.Weight == format.NoColumn && out.Options.Weight == "" && columns.IsWeightWord(key) {
					late = key
				}
			case at == t.Source:
				source = value
			case at == t.Target:
				target = value
			case at == t.Weight:
				weight = value
			}
		})

		if err == nil && late != "" {
			err = fmt.Errorf("this row has a %s and the first rows have none; pass --weight none to ignore it", text.Show([]byte(late)))
		}
		if err == nil {
			err = out.AddRow(source, target, weight, number.LikelyPoint)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
