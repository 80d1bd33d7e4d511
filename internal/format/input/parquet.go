package input

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"example.com/augmatch/internal/store/blob"
)

const parquetMagic = "PAR1"

// rangeReader reads a file by ranges, wherever it lies.
type rangeReader func(data []byte, offset int64) error

func (r rangeReader) ReadAt(data []byte, offset int64) (int, error) {
	if err := r(data, offset); err != nil {
		return 0, err
	}
	return len(data), nil
}

// guarded runs a use of the Parquet library, which panics on some damaged files.
func guarded(use func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the Parquet data is damaged: %v", cause)
		}
	}()
	return use()
}

func (l *Layout) openParquet(ctx context.Context) (*parquet.File, error) {
	// The library allocates whatever size the footer declares.
	var tail [8]byte
	if err := blob.ReadAt(ctx, l.Path, tail[:], max(0, l.Size-8)); err != nil || string(tail[4:]) != parquetMagic ||
		int64(binary.LittleEndian.Uint32(tail[:4])) > l.Size {
		return nil, errors.New("the Parquet footer is missing or damaged: the file may be cut short")
	}
	return parquet.OpenFile(rangeReader(func(data []byte, offset int64) error {
		if offset < 0 || offset+int64(len(data)) > l.Size {
			return io.ErrUnexpectedEOF
		}
		return blob.ReadAt(ctx, l.Path, data, offset)
	}), l.Size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(1<<20))
}

// cursor walks down one column of a row group.
type cursor struct {
	chunk  parquet.ColumnChunk
	pages  parquet.Pages
	page   parquet.Page
	reader parquet.ValueReader
	buffer [256]parquet.Value
	values []parquet.Value
	text   []byte
}

func newCursor(chunk parquet.ColumnChunk) *cursor { return &cursor{chunk: chunk, pages: chunk.Pages()} }

// close has nothing to report, since the column was only read.
func (c *cursor) close() {
	parquet.Release(c.page)
	_ = c.pages.Close()
}

// next returns the next value as text, so that every type is judged by the same rules.
// Null is empty.
func (c *cursor) next() (text []byte, err error) {
	for len(c.values) == 0 {
		if c.reader == nil {
			parquet.Release(c.page)
			if c.page, err = c.pages.ReadPage(); err != nil {
				c.page = nil
				return nil, fmt.Errorf("the Parquet data is damaged: %w", err)
			}
			c.reader = c.page.Values()
		}
		count, err := c.reader.ReadValues(c.buffer[:])
		if c.values = c.buffer[:count]; errors.Is(err, io.EOF) {
			c.reader = nil
		} else if err != nil || count == 0 {
			return nil, errors.Join(errors.New("the Parquet data is damaged"), err)
		}
	}
	c.text, c.values = appendValue(c.text[:0], c.values[0], c.chunk.Type()), c.values[1:]
	return c.text, nil
}

func appendValue(to []byte, v parquet.Value, kind parquet.Type) []byte {
	if v.IsNull() {
		return to
	}
	unsigned := false
	if logical := kind.LogicalType(); logical != nil {
		switch meaning := logical.Value.(type) {
		case *format.DecimalType:
			return appendDecimal(to, v, meaning.Scale)
		case *format.UUIDType:
			b := v.ByteArray()
			return fmt.Appendf(to, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
		case *format.IntType:
			unsigned = !meaning.IsSigned
		}
	}
	switch v.Kind() {
	case parquet.Int32:
		if unsigned {
			return strconv.AppendUint(to, uint64(v.Uint32()), 10)
		}
		return strconv.AppendInt(to, int64(v.Int32()), 10)
	case parquet.Int64:
		if unsigned {
			return strconv.AppendUint(to, v.Uint64(), 10)
		}
		return strconv.AppendInt(to, v.Int64(), 10)
	case parquet.Float:
		return appendFloat(to, float64(v.Float()))
	case parquet.Double:
		return appendFloat(to, v.Double())
	case parquet.ByteArray, parquet.FixedLenByteArray:
		return append(to, v.ByteArray()...)
	default:
		return append(to, v.String()...)
	}
}

func appendFloat(to []byte, x float64) []byte {
	if x == math.Trunc(x) && math.Abs(x) < 1e18 {
		return strconv.AppendInt(to, int64(x), 10) // ids are often stored as floats
	}
	return strconv.AppendFloat(to, x, 'e', -1, 64)
}

func appendDecimal(to []byte, v parquet.Value, scale int32) []byte {
	var unscaled big.Int
	switch v.Kind() {
	case parquet.Int32:
		unscaled.SetInt64(int64(v.Int32()))
	case parquet.Int64:
		unscaled.SetInt64(v.Int64())
	default:
		data := v.ByteArray()
		if unscaled.SetBytes(data); len(data) > 0 && data[0] >= 0x80 {
			unscaled.Sub(&unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
		}
	}
	if to = unscaled.Append(to, 10); scale != 0 {
		to = strconv.AppendInt(append(to, 'e'), -int64(scale), 10)
	}
	return to
}

// flatColumns returns the names and positions of the columns that hold one value a row.
func flatColumns(file *parquet.File) (names []string, positions []int) {
	for _, path := range file.Schema().Columns() {
		if leaf, ok := file.Schema().Lookup(path...); ok && leaf.MaxRepetitionLevel == 0 {
			names, positions = append(names, strings.Join(path, ".")), append(positions, leaf.ColumnIndex)
		}
	}
	return names, positions
}

// eachRow calls visit with the chosen flat columns of up to most rows of a group.
func eachRow(file *parquet.File, group parquet.RowGroup, chosen []int, most int64, visit func([][]byte) error) (err error) {
	_, positions := flatColumns(file)
	cursors, row := make([]*cursor, len(chosen)), make([][]byte, len(chosen))
	for i, column := range chosen {
		cursors[i] = newCursor(group.ColumnChunks()[positions[column]])
		defer cursors[i].close()
	}
	for range min(most, group.NumRows()) {
		for i, c := range cursors {
			if row[i], err = c.next(); err != nil {
				return err
			}
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}

func (l *Layout) inspectParquet(ctx context.Context, o Options, plain bool) error {
	if l.Format, l.Splittable = Parquet, true; !plain || l.Size == 0 {
		return l.fault(0, "Parquet is read from its end, so it must be a file, neither compressed again nor piped")
	}
	return At(l.Name, 0, guarded(func() error {
		file, err := l.openParquet(ctx)
		if err != nil {
			return err
		}
		header, _ := flatColumns(file)
		table, all := cells{header: header, width: len(header)}, make([]int, len(header))
		for i := range all {
			all[i] = i
		}
		for _, group := range file.RowGroups() {
			if len(table.rows) > 0 {
				break
			}
			err := eachRow(file, group, all, 2000, func(values [][]byte) error {
				row := make([]string, len(values))
				for i, value := range values {
					row[i] = string(value)
				}
				table.rows = append(table.rows, row)
				return nil
			})
			if err != nil {
				return err
			}
		}
		return l.assignRoles("Parquet", table, o)
	}))
}

// readParquet reads the part's share of the row groups, as if they were of equal size.
func (r *Reader) readParquet(ctx context.Context, part Part) error {
	l := r.layout
	err := guarded(func() error {
		file, err := l.openParquet(ctx)
		if err != nil {
			return err
		}
		chosen := []int{l.Table.Source, l.Table.Target}
		if l.Weighted {
			chosen = append(chosen, l.Table.Weight)
		}
		for i, group := range file.RowGroups() {
			if at := l.Size / int64(len(file.RowGroups())) * int64(i); at < part.From || at >= part.To {
				continue
			}
			if err := eachRow(file, group, chosen, math.MaxInt64, r.addParquetRow); err != nil {
				return err
			}
		}
		return nil
	})
	return At(l.Name, r.tally.Lines+1, err)
}

func (r *Reader) addParquetRow(row [][]byte) (err error) {
	w := 1.0
	if len(row) > 2 {
		if w, err = parseNumber(row[2], likelyPoint); err != nil {
			return err
		}
	}
	if err := r.addNamed(row[0], row[1], w); err != nil {
		return err
	}
	r.tally.Lines++
	return nil
}
