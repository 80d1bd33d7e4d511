package mtx

import (
	"bytes"
	"fmt"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

// firstRow is where an array's listing of a column starts.
func firstRow(m *format.MatrixLayout, column int64) int64 {
	switch m.Symmetry {
	case "general":
		return 1
	case skew:
		return column + 1
	}
	return column
}

func readRows(out *format.Sink, s *text.Scanner) error {
	m := &out.Layout.Matrix
	var fields [][]byte
	row := firstRow(m, 1)
	column := int64(1)
	for line, ok := s.NextLine(); ok; line, ok = s.NextLine() {
		fields = text.FewWords(fields, line)
		if len(fields) == 0 || text.IsComment(fields[0]) {
			continue
		}
		if !m.Array {
			if err := addCoordinates(out, fields); err != nil {
				return err
			}
			continue
		}
		for field := range bytes.FieldsSeq(line) {
			if out.Tally.Entries == out.Layout.Declared {
				return fmt.Errorf("the array has only %d entries, and this is one more", out.Layout.Declared)
			}
			if err := addEntry(out, row, column, field); err != nil {
				return err
			}
			row++
			if row > m.Rows {
				column++
				row = firstRow(m, column)
			}
		}
	}
	return nil
}

func addCoordinates(out *format.Sink, fields [][]byte) error {
	m := &out.Layout.Matrix
	if len(fields) != 2+m.Values {
		return fmt.Errorf("the entry has %d fields, not %d", len(fields), 2+m.Values)
	}
	row, err := number.Index(fields[0], m.Rows)
	if err != nil {
		return err
	}
	column, err := number.Index(fields[1], m.Columns)
	if err != nil {
		return err
	}
	return addEntry(out, row, column, fields[len(fields)-1])
}

// addEntry emits an entry, and its mirror image where that is a different edge or weight.
func addEntry(out *format.Sink, row, column int64, value []byte) (err error) {
	l := out.Layout
	w := 1.0
	if l.Matrix.Values > 0 {
		w, err = out.Weight(value, number.LikelyPoint)
		if err != nil {
			return err
		}
	}
	out.Tally.Entries++
	if l.Matrix.Checked {
		out.Tally.Balance.Add(row, column, w)
	}

	u := out.Numbered(row)
	v := out.Numbered(column)
	isSkew := l.Matrix.Symmetry == skew
	if isSkew && !l.Bipartite && w < 0 {
		w = -w // the pair's two entries are w and −w, and the positive one is its edge
	}
	if err := out.Add(u, v, w); err != nil || !l.Bipartite || l.Matrix.Symmetry == "general" || row == column {
		return err
	}
	if isSkew {
		w = -w
	}
	return out.Add(v, u, w)
}
