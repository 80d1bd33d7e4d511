package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/table"
)

// file is a Parquet file as a table. A struct gives a column for each field, and a list or map gives one.
type file struct {
	*parquet.File
	names  []string
	leaves []int       // by column: its position among the file's own, or nested
	lists  map[int]int // by nested column: that position, if it is one list of plain values
}

// nested is the leaf of a column that holds a list or a map in each row.
const nested = -1

// withFile guards a use of the Parquet library, which panics on some damaged files.
func withFile(ranges *format.Ranges, use func(*file) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the Parquet data is damaged: %v", cause)
		}
	}()

	// The library allocates whatever size the footer declares.
	var tail [8]byte
	_, err = ranges.ReadAt(tail[:], ranges.Size-8)
	if err != nil || string(tail[4:]) != Magic || int64(binary.LittleEndian.Uint32(tail[:4])) > ranges.Size {
		return errors.New("the Parquet footer is missing or damaged: the file may be cut short")
	}

	var f file
	f.File, err = parquet.OpenFile(ranges, ranges.Size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(1<<20))
	if err != nil {
		return err
	}
	f.findColumns()
	return use(&f)
}

func (f *file) findColumns() {
	f.lists = map[int]int{}
	for _, path := range f.Schema().Columns() {
		leaf, ok := f.Schema().Lookup(path...)
		switch last := len(f.names) - 1; {
		case ok && leaf.MaxRepetitionLevel == 0:
			f.names = append(f.names, strings.Join(path, "."))
			f.leaves = append(f.leaves, leaf.ColumnIndex)
		case last < 0 || f.leaves[last] != nested || f.names[last] != path[0]:
			if ok && leaf.MaxRepetitionLevel == 1 {
				f.lists[len(f.names)] = leaf.ColumnIndex
			}
			f.names = append(f.names, path[0])
			f.leaves = append(f.leaves, nested)
		default:
			delete(f.lists, last) // it has several fields
		}
	}
}

// eachRow visits up to most rows of a group, with the columns that the section wants, and counts them in its tally.
func (f *file) eachRow(group parquet.RowGroup, section format.Section, most int64, visit table.Visitor) error {
	row := table.Row{Cells: make([]table.Cell, len(f.names))}
	var carried []int
	if section.Layout != nil && section.Layout.Table.Carried != nil {
		carried = section.Layout.Table.Carried
		row.Stored = make([]table.Stored, len(f.names))
	}

	var cursors []*cursor
	for i, leaf := range f.leaves {
		element, isList := f.lists[i]
		if isList && section.ReadsLists {
			leaf = element
		}
		if leaf != nested && (section.Columns == nil || slices.Contains(section.Columns, i)) {
			c := newCursor(group.ColumnChunks()[leaf], &row.Cells[i], slices.Contains(section.Ticks, i))
			c.isList = isList
			defer c.close()
			if slices.Contains(carried, i) {
				c.stored = &row.Stored[i]
			}
			cursors = append(cursors, c)
		}
	}

	for range min(most, group.NumRows()) {
		for _, c := range cursors {
			if err := c.next(); err != nil {
				return err
			}
		}
		row.Line = section.Tally.Lines + 1
		if err := visit(&row); err != nil {
			return err
		}
		section.Tally.Lines++
	}
	return nil
}
