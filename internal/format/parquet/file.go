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

// flatColumns returns the names and positions of the columns that hold one value a row.
func flatColumns(file *parquet.File) (names []string, positions []int) {
	for _, path := range file.Schema().Columns() {
		if leaf, ok := file.Schema().Lookup(path...); ok && leaf.MaxRepetitionLevel == 0 {
			names = append(names, strings.Join(path, "."))
			positions = append(positions, leaf.ColumnIndex)
		}
	}
	return names, positions
}

// eachRow calls visit with the chosen flat columns of up to most rows of a group.
func eachRow(file *parquet.File, group parquet.RowGroup, chosen []int, most int64, visit func([][]byte) error) (err error) {
	_, positions := flatColumns(file)
	cursors := make([]*cursor, len(chosen))
	row := make([][]byte, len(chosen))
	for i, column := range chosen {
		cursors[i] = newCursor(group.ColumnChunks()[positions[column]])
		defer cursors[i].close()
	}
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
