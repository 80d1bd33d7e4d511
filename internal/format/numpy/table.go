package numpy

import (
	"bytes"
	"cmp"
	"io"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/store/overflow"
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

// bandBytes is how much of an array in Fortran's order is in memory at once.
const bandBytes = 8 << 20

// transposed sets an array that is stored by column aside, and gives out its values by row, a band of rows at a time.
func (a *array) transposed() (next func() ([]byte, error), err error) {
	rows, columns, size := a.shape[0], a.shape[1], int64(a.size)
	stored := &overflow.Buffer{Room: bandBytes}
	buffer := make([]byte, 64<<10)
	for range columns {
		wanted := min(rows, 1<<50) * size
		if copied, err := io.CopyBuffer(stored, io.LimitReader(a.source, wanted), buffer); copied < wanted {
			return nil, cutShort(cmp.Or(err, io.EOF))
		}
	}

	var band []byte
	var first, height, taken int64
	return func() ([]byte, error) {
		if taken == height*columns {
			first += height
			height = min(rows-first, max(1, bandBytes/(columns*size)))
			band, taken = band[:0], 0
			for column := range columns {
				from := (column*rows + first) * size
				band = stored.Append(band, from, from+height*size)
			}
			if err := stored.Err(); err != nil {
				return nil, err
			}
		}
		at := (taken%columns*height + taken/columns) * size
		taken++
		return band[at : at+size], nil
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
