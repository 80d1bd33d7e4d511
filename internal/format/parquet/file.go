package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"github.com/parquet-go/parquet-go"

	"example.com/augmatch/internal/format"
)

// guarded runs a use of the Parquet library, which panics on some damaged files.
func guarded(use func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the Parquet data is damaged: %v", cause)
		}
	}()
	return use()
}

func open(ranges *format.Ranges) (*parquet.File, error) {
	// The library allocates whatever size the footer declares.
	var tail [8]byte
	_, err := ranges.ReadAt(tail[:], ranges.Size-8)
	if err != nil || string(tail[4:]) != Magic || int64(binary.LittleEndian.Uint32(tail[:4])) > ranges.Size {
		return nil, errors.New("the Parquet footer is missing or damaged: the file may be cut short")
	}
	return parquet.OpenFile(ranges, ranges.Size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(1<<20))
}

// nested is the leaf of a column that holds a list or a map in each row.
const nested = -1

// columnsOf returns the name of each column and the position of its leaf. A struct gives a column
// for each field, and a list or map gives one.
func columnsOf(file *parquet.File) (names []string, leaves []int) {
	for _, path := range file.Schema().Columns() {
		leaf, ok := file.Schema().Lookup(path...)
		switch last := len(names) - 1; {
		case ok && leaf.MaxRepetitionLevel == 0:
			names = append(names, strings.Join(path, "."))
			leaves = append(leaves, leaf.ColumnIndex)
		case last < 0 || leaves[last] != nested || names[last] != path[0]:
			names = append(names, path[0])
			leaves = append(leaves, nested)
		}
	}
	return names, leaves
}

// eachRow calls visit with the cursors' values in up to most rows of a group, and closes the cursors.
func eachRow(group parquet.RowGroup, cursors []*cursor, most int64, visit func([][]byte) error) (err error) {
	for _, c := range cursors {
		defer c.close()
	}

	row := make([][]byte, len(cursors))
	for range min(most, group.NumRows()) {
		for i, c := range cursors {
			row[i], err = c.next()
			if err != nil {
				return err
			}
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}
