// Package edgelist reads a table that has an edge in each row. It decides which columns are the
// source, the target and the weight by one rule, whatever the format.
package edgelist

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// Read adds the edges of a section, and asks its format for their columns only.
func Read(rows format.RowReader, section format.Section, out *format.Sink) error {
	t := &out.Layout.Table
	section.Columns = append([]int{t.Source, t.Target}, t.Carried...)
	if out.Layout.Weighted {
		section.Columns = append(section.Columns, t.Weight)
		if out.Options.Weight != "" {
			section.Ticks = []int{t.Weight}
		}
	}
	return rows(section, NewReader(out).Add)
}

// Reader turns rows into edges.
type Reader struct {
	out       *format.Sink
	notation  number.Notation
	hasWarned bool
}

// NewReader returns a reader for the sink's layout.
func NewReader(out *format.Sink) *Reader {
	return &Reader{out: out, notation: cmp.Or(out.Layout.Table.Notation, number.LikelyPoint)}
}

// Add adds the edge of a row that has the columns in use.
func (r *Reader) Add(row *table.Row) error {
	t := &r.out.Layout.Table
	w, err := r.weight(row)
	if err != nil {
		return err
	}
	u, err := r.out.Vertex(&row.Cells[t.Source], "source")
	if err != nil {
		return err
	}
	v, err := r.out.Vertex(&row.Cells[t.Target], "target")
	if err != nil {
		return err
	}

	if !r.out.Layout.Weighted && u < 0 && !r.hasWarned {
		r.doubtHeader(row)
	}
	r.out.Tally.Entries++
	r.out.Carry(row, u, v, w)
	return r.out.Add(u, v, w)
}

// doubtHeader looks for the header of a file that was joined on, which no weight gives away.
func (r *Reader) doubtHeader(row *table.Row) {
	l := r.out.Layout
	if string(row.Cells[l.Table.Source].Text) == l.Ends[0] && string(row.Cells[l.Table.Target].Text) == l.Ends[1] {
		r.out.Warn("a row repeats the header, and is read as an edge; if files were joined, give each on its own")
		r.hasWarned = true
	}
}

func (r *Reader) weight(row *table.Row) (float64, error) {
	if !r.out.Layout.Weighted {
		if late := slices.IndexFunc(row.Unknown, IsWeightWord); late >= 0 && r.out.Options.Weight == "" {
			return 0, fmt.Errorf("this row has a %s and the first rows have none; pass --weight none to ignore it", text.Show([]byte(row.Unknown[late])))
		}
		return 1, nil
	}

	cell := &row.Cells[r.out.Layout.Table.Weight]
	if r.out.Scale != nil {
		if w, listed := r.out.Scale.Find(cell, r.notation); listed {
			return w, nil
		}
	}
	if cell.Kind != table.Number {
		w, err := r.out.Weight(cell.Text, r.notation)
		if err != nil {
			return 0, format.ExplainWeight(err, cell, r.out.Scale)
		}
		return w, nil
	}
	if cell.Text != nil && number.IsRounded(cell.Text, cell.Value) {
		r.out.Tally.Rounded++
	}
	return r.out.Options.Widen(cell.Value, cell.Bits), nil
}
