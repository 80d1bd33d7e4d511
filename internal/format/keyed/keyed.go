// Package keyed reads a table whose rows are lines that give their values by name.
package keyed

import (
	"bytes"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// mostKeys bounds the columns that rows after the first may add.
const mostKeys = 1000

// Member is a value with its name.
type Member struct {
	Key   []byte
	Value table.Cell
}

// AppendText appends a member whose value is text.
func AppendText(members []Member, key, text []byte) []Member {
	members = append(members, Member{})
	m := &members[len(members)-1] // filling it where it lies saves two copies
	m.Key = key
	m.Value.SetText(text)
	return members
}

// Syntax is how a format writes its rows.
type Syntax struct {
	Leading []string // the names of the values that start each row, and have no key
	IsRow   func(line []byte) bool
	Parse   func(members []Member, line []byte) ([]Member, error) // appends; the line is trimmed
}

// columns finds the column of each member.
type columns struct {
	names   []string
	leading int
	byKey   map[string]int
}

func (s Syntax) columns(names []string) *columns {
	c := &columns{names: slices.Clone(names), leading: len(s.Leading), byKey: map[string]int{}}
	for i := c.leading; i < len(names); i++ {
		c.byKey[names[i]] = i
	}
	return c
}

// find returns the column of a row's member i, which is mostly column i.
func (c *columns) find(i int, key []byte) (column int, found bool) {
	if i < c.leading || i < len(c.names) && c.names[i] == string(key) {
		return i, true
	}
	column, found = c.byKey[string(key)]
	return column, found
}

// Sample takes the keys of the first rows as the columns.
func (s Syntax) Sample(h *format.Head, l *format.Layout) (sample table.Sample, err error) {
	c := s.columns(s.Leading)
	var members []Member
	for line := range h.Sample.Lines() {
		if !s.IsRow(line.Text) {
			continue
		}
		members, err = s.Parse(members[:0], line.Text)
		if err != nil {
			return sample, format.At(l.Name, line.Number, err)
		}
		if sample.Line == 0 {
			sample.Line = line.Number
		}

		row := make([]string, len(c.names))
		for i, m := range members {
			if column, found := c.find(i, m.Key); found {
				row[column] = m.Value.String()
			} else if len(c.names) < mostKeys || len(sample.Rows) == 0 {
				c.byKey[string(m.Key)] = len(c.names)
				c.names = append(c.names, string(m.Key))
				row = append(row, m.Value.String())
			}
		}
		sample.Rows = append(sample.Rows, row)
	}

	l.Offset = int64(h.Sample.Start())
	l.Table.Keys = c.names
	sample.Header = c.names
	sample.Width = len(c.names)
	return sample, nil
}

// Rows visits the rows of a section.
func (s Syntax) Rows(section format.Section, visit table.Visitor) error {
	c := s.columns(section.Layout.Table.Keys)
	row := table.Row{Cells: make([]table.Cell, len(c.names))}
	var members []Member

	return section.Scan(func(lines *text.Scanner) (err error) {
		for line, ok := lines.NextLine(); ok; line, ok = lines.NextLine() {
			line = bytes.TrimSpace(line)
			if !s.IsRow(line) {
				continue
			}
			members, err = s.Parse(members[:0], line)
			if err != nil {
				return err
			}

			row.Line = lines.Line
			c.fill(&row, members)
			if err := visit(&row); err != nil {
				return err
			}
		}
		return nil
	})
}

func (c *columns) fill(row *table.Row, members []Member) {
	clear(row.Cells)
	row.Unknown = row.Unknown[:0]
	for i := range members {
		if column, found := c.find(i, members[i].Key); found {
			row.Cells[column] = members[i].Value
		} else {
			row.Unknown = append(row.Unknown, string(members[i].Key))
		}
	}
}
