package parquet

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"

	"example.com/augmatch/internal/format/table"
)

// cursor walks down one column of a row group.
type cursor struct {
	kind   parquet.Type
	cell   *table.Cell
	stored *table.Stored // nil unless it is wanted
	pages  parquet.Pages
	page   parquet.Page
	reader parquet.ValueReader
	buffer [256]parquet.Value
	values []parquet.Value
	text   []byte
	ticks  bool // a time is wanted as the number that is stored
}

func newCursor(chunk parquet.ColumnChunk, cell *table.Cell, ticks bool) *cursor {
	return &cursor{kind: chunk.Type(), cell: cell, pages: chunk.Pages(), ticks: ticks}
}

// close has nothing to report, since the column was only read.
func (c *cursor) close() {
	parquet.Release(c.page)
	_ = c.pages.Close()
}

// next puts the next value in the cell.
func (c *cursor) next() (err error) {
	for len(c.values) == 0 {
		if c.reader == nil {
			parquet.Release(c.page)
			c.page, err = c.pages.ReadPage()
			if err != nil {
				c.page = nil
				return fmt.Errorf("the Parquet data is damaged: %w", err)
			}
			c.reader = c.page.Values()
		}
		count, err := c.reader.ReadValues(c.buffer[:])
		c.values = c.buffer[:count]
		if errors.Is(err, io.EOF) {
			c.reader = nil
		} else if err != nil || count == 0 {
			return errors.Join(errors.New("the Parquet data is damaged"), err)
		}
	}

	*c.cell = c.cellOf(c.values[0])
	if c.stored != nil {
		*c.stored = table.Stored{Type: c.kind, Value: c.values[0]}
	}
	c.values = c.values[1:]
	return nil
}
