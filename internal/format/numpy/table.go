package numpy

import (
	"bytes"
	"io"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// sampleTable gives the rows that lie in the file's head, which may be none.
func sampleTable(h *format.Head, l *format.Layout) (table.Sample, error) {
	a, err := openMatrix(bytes.NewReader(h.Bytes))
	if err != nil {
		return table.Sample{}, format.At(l.Name, 0, err)
	}
	if a.shape[1] > text.MaxColumns {
		return table.Sample{}, format.At(l.Name, 0, text.ErrTooWide)
	}

	l.Splittable = false
	sample := table.Sample{Kind: "NumPy array", Width: int(a.shape[1])}
	_ = a.eachRow(func(row *table.Row) error { // the head is bound to end too soon
		sample.Rows = append(sample.Rows, table.Strings(row.Cells))
		return nil
	})
	return sample, nil
}

func tableRows(section format.Section, visit table.Visitor) error {
	name := section.Layout.Name
	a, err := openMatrix(section.Content)
	if err == nil {
		err = a.eachRow(func(row *table.Row) error { return format.At(name, row.Line, visit(row)) })
	}
	return format.At(name, 0, err)
}

func (a *array) eachRow(visit table.Visitor) error {
	next := a.take
	if a.byColumn {
		var err error
		next, err = a.transposed()
		if err != nil {
			return err
		}
	}

	row := table.Row{Cells: make([]table.Cell, a.shape[1])}
	for row.Line = 1; row.Line <= a.shape[0] && len(row.Cells) > 0; row.Line++ {
		for i := range row.Cells {
			stored, err := next()
			if err != nil {
				return err
			}
			row.Cells[i] = a.cell(a.bitsOf(stored))
		}
		if err := visit(&row); err != nil {
			return err
		}
	}
	return a.end()
}

// transposed reads all of an array that is stored by column, and gives out its values by row.
func (a *array) transposed() (next func() ([]byte, error), err error) {
	rows, columns, size := a.shape[0], a.shape[1], int64(a.size)
	var data bytes.Buffer
	for range columns {
		if _, err := io.CopyN(&data, a.source, min(rows, 1<<50)*size); err != nil {
			return nil, cutShort(err)
		}
	}

	taken := int64(0)
	return func() ([]byte, error) {
		at := (taken%columns*rows + taken/columns) * size
		taken++
		return data.Bytes()[at : at+size], nil
	}, nil
}

func (a *array) bits() uint8 { return uint8(8 * a.size) }

func (a *array) cell(bits uint64) table.Cell {
	width := a.bits()
	switch a.kind {
	case 'f':
		return table.FloatCell(a.float(bits), width)
	case 'i':
		return table.IntCell(a.signed(bits), width)
	}
	return table.UintCell(bits, width)
}
