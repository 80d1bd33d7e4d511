package results

import (
	"io"
	"slices"

	"example.com/augmatch/internal/digits"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/store/names"
)

// rows is delimited text in the making.
type rows struct {
	delimiter  byte
	text, name []byte
}

func (r *rows) word(word string) { r.text = append(append(r.text, word...), r.delimiter) }
func (r *rows) number(x float64) { r.text = append(AppendNumber(r.text, x), r.delimiter) }
func (r *rows) count(n int32)    { r.text = append(digits.AppendInt(r.text, int64(n)), r.delimiter) }
func (r *rows) endRow()          { r.text[len(r.text)-1] = '\n' }

func (r *rows) vertex(d *names.Dictionary, v int32) {
	if token := d.Tokens[v]; token >= 0 {
		r.count(token) // a number needs no quotes
		return
	}
	r.name = d.Append(append(r.name[:0], '\''), v)
	name := r.name[1:]
	if r.delimiter == ',' && runsAsFormula(name) {
		name = r.name
	}
	r.text = append(text.AppendField(r.text, name, r.delimiter), r.delimiter)
}

// table writes delimited rows, which it formats on all cores. It keeps the first fault.
type table struct {
	w      io.Writer
	chunks []rows
	err    error
}

// A chunk is the rows of so many items, and so many chunks are held at a time.
const (
	chunkItems = 1 << 12
	mostChunks = 16
)

func newTable(w io.Writer, format string, header ...string) *table {
	delimiter := byte('\t')
	if format == CSV {
		delimiter = ','
	}
	t := &table{w: w, chunks: slices.Repeat([]rows{{delimiter: delimiter}}, mostChunks)}
	t.write(1, func(r *rows, _ int) {
		for _, word := range header {
			r.word(word)
		}
		r.endRow()
	})
	return t
}

// write writes the rows that format makes of each of count items, in order.
func (t *table) write(count int, format func(r *rows, item int)) {
	for first := 0; first < count && t.err == nil; first += chunkItems * mostChunks {
		items := min(count-first, chunkItems*mostChunks)
		parallel.Ranges(items, chunkItems, func(lo, hi int) {
			chunk := t.chunks[lo/chunkItems] // a copy, since neighbours share a cache line
			chunk.text = chunk.text[:0]
			for item := first + lo; item < first+hi; item++ {
				format(&chunk, item)
			}
			t.chunks[lo/chunkItems] = chunk
		})

		for i := 0; i*chunkItems < items && t.err == nil; i++ {
			_, t.err = t.w.Write(t.chunks[i].text)
		}
	}
}
