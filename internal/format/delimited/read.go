package delimited

import (
	"bytes"
	"fmt"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

func readEdges(section format.Section, out *format.Sink) error {
	t := &out.Layout.Table
	edges := edgelist.NewReader(out)
	r := rowReader{Section: section}
	r.isRow = func(fields [][]byte) bool { return takesHashed(out, trimRow(fields, t.Delimiter)) }

	r.visit = func(row *table.Row) error {
		width := len(row.Filled())
		if width == 0 {
			return nil
		}
		if width <= t.Weight && t.Weight < len(row.Cells) && t.Delimiter != text.Blanks {
			width = t.Weight + 1 // the weight is there, and empty
		}
		if err := checkWidth(t, width); err != nil {
			return err
		}
		for t.Carried != nil && len(row.Cells) < t.Fields {
			row.Cells = append(row.Cells, table.Cell{})
		}
		return edges.Add(row)
	}

	if suitsFastPath(t) && out.Scale == nil && out.Carrier == nil && section.Restore == nil {
		r.fast = func(lines *text.Scanner, window []byte, due int) (int, error) {
			size, rows := readNumeric(t, window, due, out.Spare())
			if rows == 0 {
				size, rows = readNamed(window, due, out)
			}
			lines.Advance(size, rows)
			return rows, out.Filled(rows)
		}
	}
	return section.Scan(r.read)
}

// takesHashed decides whether a row that starts like a comment is an edge, and counts the close calls.
func takesHashed(out *format.Sink, fields [][]byte) bool {
	t := &out.Layout.Table
	if checkWidth(t, len(fields)) != nil || t.Weight != format.NoColumn && !isWeight(out, fields[t.Weight]) || len(fields[0]) == 1 && t.Delimiter == text.Blanks {
		return false
	}
	switch {
	case out.Options.Comments != "":
		return t.HashRows
	case t.HashRows && !bytes.HasPrefix(fields[0][1:], []byte(" ")):
		out.Tally.Hashed++
		return true
	}
	out.Tally.Commented++
	return false
}

func isWeight(out *format.Sink, field []byte) bool {
	if out.Scale == nil || number.Valid(field) {
		return number.Valid(field)
	}
	cell := table.TextCell(field)
	_, listed := out.Scale.Find(&cell, number.DecimalPoint)
	return listed
}

func checkWidth(t *format.TableLayout, width int) error {
	// Between blanks, a missing field would shift the others.
	if width <= max(t.Source, t.Target, t.Weight) || width < t.Fields && t.Delimiter == text.Blanks && !t.Optional {
		return fmt.Errorf("the row is cut short: it has %d of the %d fields", width, t.Fields)
	}
	if width > t.Fields && !t.Optional {
		return fmt.Errorf("the row has %d fields, and the table has %d; a name or number that holds the separator needs quotes", width, t.Fields)
	}
	return nil
}
