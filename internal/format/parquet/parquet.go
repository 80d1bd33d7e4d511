// Package parquet reads the flat columns of Parquet files, and on request their lists.
package parquet

import (
	"math"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/table"
)

// Name is what a layout calls this format.
const Name = "parquet"

// Magic starts and ends every Parquet file.
const Magic = "PAR1"

// Format reads Parquet files. A page header must follow the magic, since text may start with PAR1 too.
var Format = format.Format{
	Name:    Name,
	Magic:   Magic + "\x15",
	Seeks:   true,
	Columns: true,
	Sample:  sample,
	Rows:    rows,
}

// sample returns the start of the first row group that is not empty.
func sample(h *format.Head, l *format.Layout) (table.Sample, error) {
	s := table.Sample{Kind: "Parquet"}
	if !h.Plain || l.Size == 0 {
		return s, l.Fault(0, "Parquet is read from its end, so it must be a file, neither compressed again nor piped")
	}
	l.Splittable = true

	err := withFile(h.Ranges, func(f *file) error {
		s.Header = f.names
		s.Width = len(f.names)
		for i, leaf := range f.leaves {
			if leaf == nested {
				s.Nested = append(s.Nested, i)
			}
		}

		for _, group := range f.RowGroups() {
			err := f.eachRow(group, format.Section{Tally: new(format.Tally)}, table.RowsSampled, func(row *table.Row) error {
				s.Rows = append(s.Rows, table.Strings(row.Cells))
				return nil
			})
			if err != nil || len(s.Rows) > 0 {
				return err
			}
		}
		return nil
	})
	return s, format.At(l.Name, 0, err)
}

// rows reads the section's share of the row groups, as if they were of equal size.
func rows(section format.Section, visit table.Visitor) error {
	err := withFile(section.Ranges, func(f *file) error {
		groups := f.RowGroups()
		for i, group := range groups {
			if at := section.Layout.Size / int64(len(groups)) * int64(i); at < section.From || at >= section.To {
				continue
			}
			if err := f.eachRow(group, section, math.MaxInt64, visit); err != nil {
				return err
			}
		}
		return nil
	})
	return format.At(section.Layout.Name, section.Tally.Lines+1, err)
}
