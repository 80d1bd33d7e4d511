package grid

import (
	"fmt"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/store/names"
)

// Read adds the cells of a table as edges.
func Read(rows format.RowReader, section format.Section, out *format.Sink) error {
	g := out.Layout.Grid
	columns := make([]names.Token, g.Columns)
	for i := range columns {
		columns[i] = out.Numbered(int64(i + 1))
	}

	var r reader
	r.onHeader = func(labels []string) (err error) {
		for i, label := range labels {
			columns[i], err = out.Token([]byte(label), "column's label")
			if err != nil {
				return err
			}
		}
		return nil
	}

	seen := map[names.Token]bool{}
	first := true
	r.onRow = func() (err error) {
		row := out.Numbered(r.count)
		switch {
		case g.RowLabels:
			row, err = out.Token(r.label, "row's label")
			if err != nil {
				return err
			}
			if seen[row] {
				return fmt.Errorf("two rows of the matrix are labelled %s; pass --format delimited if this is a list of edges", text.Show(r.label))
			}
			seen[row] = true
		case !out.Layout.Bipartite && r.count <= g.Columns:
			row = columns[r.count-1]
		}

		for i, w := range r.weights {
			if err := Add(out, row, columns[i], w, first || i == 0); err != nil {
				return err
			}
		}
		first = false
		return nil
	}
	return r.read(rows, section, true)
}
