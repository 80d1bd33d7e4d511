package parquet

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"

	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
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
	isList bool
	list   []byte
}

func newCursor(chunk parquet.ColumnChunk, cell *table.Cell, ticks bool) *cursor {
	return &cursor{kind: chunk.Type(), cell: cell, pages: chunk.Pages(), ticks: ticks}
}

// close has nothing to report, since the column was only read.
func (c *cursor) close() {
	parquet.Release(c.page)
	_ = c.pages.Close()
}

// fill makes sure that there is a next value. Past the last, its error is an io.EOF.
func (c *cursor) fill() (err error) {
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
	return nil
}

// next puts the next row's value in the cell.
func (c *cursor) next() error {
	if err := c.fill(); err != nil {
		return err
	}
	if c.isList {
		return c.nextList()
	}

	*c.cell = c.cellOf(c.values[0])
	if c.stored != nil {
		*c.stored = table.Stored{Type: c.kind, Value: c.values[0]}
	}
	c.values = c.values[1:]
	return nil
}

// nextList gives a list as the text that JSON has for it. A null is left empty, as is a list that is null.
func (c *cursor) nextList() error {
	c.list = append(c.list[:0], '[')
	for range text.MaxColumns {
		element := c.cellOf(c.values[0])
		c.list = element.Append(c.list)
		c.values = c.values[1:]

		if err := c.fill(); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if len(c.values) == 0 || c.values[0].RepetitionLevel() == 0 {
			c.list = append(c.list, ']')
			c.cell.SetText(c.list)
			return nil
		}
		c.list = append(c.list, ',')
	}
	return text.ErrTooWide
}
