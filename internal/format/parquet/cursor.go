package parquet

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
)

// cursor walks down one column of a row group.
type cursor struct {
	chunk  parquet.ColumnChunk
	pages  parquet.Pages
	page   parquet.Page
	reader parquet.ValueReader
	buffer [256]parquet.Value
	values []parquet.Value
	text   []byte
	ticks  bool // a time is wanted as the number that is stored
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
			c.page, err = c.pages.ReadPage()
			if err != nil {
				c.page = nil
				return nil, fmt.Errorf("the Parquet data is damaged: %w", err)
			}
			c.reader = c.page.Values()
		}
		count, err := c.reader.ReadValues(c.buffer[:])
		c.values = c.buffer[:count]
		if errors.Is(err, io.EOF) {
			c.reader = nil
		} else if err != nil || count == 0 {
			return nil, errors.Join(errors.New("the Parquet data is damaged"), err)
		}
	}

	v := c.values[0]
	c.values = c.values[1:]

	isTime := false
	if !c.ticks && !v.IsNull() {
		c.text, isTime = appendTime(c.text[:0], v, c.chunk.Type())
	}
	if !isTime {
		c.text = appendValue(c.text[:0], v, c.chunk.Type())
	}
	return c.text, nil
}
