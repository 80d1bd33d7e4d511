package numpy

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/store/packed"
)

// Cells says where the rows of a plain .npy matrix lie, so that they can be read in place.
type Cells struct {
	Offset        int64
	Rows, Columns int
	Size          int // of a cell, in bytes
	IsFloat       bool
	Cutoff        float64 // unless it is 0, the 32-bit float that is nearest to it stands for it
}

// AllowFor makes the cells meet a cutoff as they do in an ingest.
func (c *Cells) AllowFor(o format.Options) {
	if nearest := float64(float32(o.Threshold)); c.IsFloat && c.Size == 4 && o.Widen(nearest, 32) != nearest {
		c.Cutoff = o.Threshold
	}
}

// HeadSize is enough of a file for FindCells.
const HeadSize = 4096

// FindCells looks at the start of a file of a given size. It reports false unless that is a whole
// matrix, by row and in the usual byte order, of floats or signed integers of 32 or 64 bits.
func FindCells(head []byte, fileSize int64) (Cells, bool) {
	source := bytes.NewReader(head)
	a, err := openMatrix(source)
	if err != nil || a.byColumn || a.bigEndian || a.size < 4 || a.kind != 'f' && a.kind != 'i' || max(a.shape[0], a.shape[1]) > 1<<28 {
		return Cells{}, false
	}
	c := Cells{int64(len(head) - source.Len() - a.source.Buffered()), int(a.shape[0]), int(a.shape[1]), a.size, a.kind == 'f', 0}
	return c, c.Offset+a.shape[0]*int64(c.RowSize()) == fileSize
}

// RowSize returns the bytes in a row.
func (c Cells) RowSize() int { return c.Columns * c.Size }

// Buffer takes the bytes of some rows, and gives their values.
type Buffer struct {
	cells  Cells
	stored []float64 // as a type that aligns any cell
	row    []float64
}

// NewBuffer makes room for a number of rows.
func (c Cells) NewBuffer(rows int) *Buffer {
	return &Buffer{cells: c, stored: make([]float64, (rows*c.RowSize()+7)/8)}
}

// Bytes returns where to put the first rows.
func (b *Buffer) Bytes(rows int) []byte { return packed.AsBytes(b.stored)[:rows*b.cells.RowSize()] }

// Row returns the values of one of them, which are valid until the next call.
func (b *Buffer) Row(index int) []float64 {
	c := b.cells
	if c.IsFloat && c.Size == 8 {
		return b.stored[index*c.Columns:][:c.Columns]
	}

	b.row = slices.Grow(b.row[:0], c.Columns)[:c.Columns]
	data := b.Bytes(index + 1)[index*c.RowSize():]
	for i := range b.row {
		switch {
		case c.IsFloat:
			b.row[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:])))
		case c.Size == 4:
			b.row[i] = float64(int32(binary.LittleEndian.Uint32(data[4*i:])))
		default:
			b.row[i] = float64(int64(binary.LittleEndian.Uint64(data[8*i:])))
		}
	}
	if c.Cutoff != 0 {
		nearest := float64(float32(c.Cutoff))
		for i, w := range b.row {
			if w == nearest {
				b.row[i] = c.Cutoff
			}
		}
	}
	return b.row
}

// NewReader returns a .npy file of the values, row after row. It does not copy them.
func NewReader(rows, columns int, values []float64) io.Reader {
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", rows, columns)
	header = fmt.Sprintf("%s\x01\x00\x76\x00%-117s\n", Magic, header)
	return io.MultiReader(strings.NewReader(header), bytes.NewReader(packed.AsBytes(values)))
}
