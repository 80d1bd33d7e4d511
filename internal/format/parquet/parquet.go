// Package parquet reads the flat columns of Parquet files.
package parquet

import (
	"bytes"
	"context"
	"math"

	"github.com/parquet-go/parquet-go"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/columns"
	"example.com/augmatch/internal/format/number"
)

// Name is what a layout calls this format.
const Name = "parquet"

// Magic starts and ends every Parquet file.
const Magic = "PAR1"

// Format reads Parquet files.
type Format struct{}

// Detect wants the start of a page header after the magic, since text may start with PAR1 too.
func (Format) Detect(h *format.Head) (format.Evidence, error) {
	if h.Options.Format == "" && bytes.HasPrefix(h.Bytes, []byte(Magic+"\x15")) {
		return format.Signature, nil
	}
	return format.None, nil
}

// Inspect chooses the columns from the schema and the first rows.
func (Format) Inspect(_ context.Context, h *format.Head, l *format.Layout) error {
	if !h.Plain || l.Size == 0 {
		return l.Fault(0, "Parquet is read from its end, so it must be a file, neither compressed again nor piped")
	}
	l.Splittable = true

	return format.At(l.Name, 0, guarded(func() error {
		file, err := open(h.Ranges)
		if err != nil {
			return err
		}
		table, err := firstRows(file)
		if err != nil {
			return err
		}
		return columns.Assign(l, "Parquet", table, h.Options)
	}))
}

// firstRows returns the start of the first row group that is not empty.
func firstRows(file *parquet.File) (columns.Cells, error) {
	header, leaves := columnsOf(file)
	table := columns.Cells{Header: header, Width: len(header)}
	var flat []int
	for i, leaf := range leaves {
		if leaf == nested {
			table.Nested = append(table.Nested, i)
		} else {
			flat = append(flat, i)
		}
	}

	for _, group := range file.RowGroups() {
		var cursors []*cursor
		for _, i := range flat {
			cursors = append(cursors, newCursor(group.ColumnChunks()[leaves[i]]))
		}

		err := eachRow(group, cursors, 2000, func(values [][]byte) error {
			row := make([]string, len(header))
			for i, value := range values {
				row[flat[i]] = string(value)
			}
			table.Rows = append(table.Rows, row)
			return nil
		})
		if err != nil || len(table.Rows) > 0 {
			return table, err
		}
	}
	return table, nil
}

// Read reads the section's share of the row groups, as if they were of equal size.
func (Format) Read(_ context.Context, section format.Section, out *format.Sink) error {
	l := out.Layout
	add := func(row [][]byte) error { return addRow(out, row) }

	err := guarded(func() error {
		file, err := open(section.Ranges)
		if err != nil {
			return err
		}
		_, leaves := columnsOf(file)
		chosen := []int{l.Table.Source, l.Table.Target}
		if l.Weighted {
			chosen = append(chosen, l.Table.Weight)
		}
		for i, group := range file.RowGroups() {
			if at := l.Size / int64(len(file.RowGroups())) * int64(i); at < section.From || at >= section.To {
				continue
			}

			var cursors []*cursor
			for _, column := range chosen {
				c := newCursor(group.ColumnChunks()[leaves[column]])
				c.ticks = column == l.Table.Weight && out.Options.Weight != ""
				cursors = append(cursors, c)
			}
			if err := eachRow(group, cursors, math.MaxInt64, add); err != nil {
				return err
			}
		}
		return nil
	})
	return format.At(l.Name, out.Tally.Lines+1, err)
}

func addRow(out *format.Sink, row [][]byte) error {
	if err := out.AddRow(row[0], row[1], row[len(row)-1], number.LikelyPoint); err != nil {
		return err
	}
	out.Tally.Lines++
	return nil
}
