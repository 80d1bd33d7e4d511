package results

import (
	"bytes"
	"io"
	"slices"
	"sync"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/kernel/digits"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/store/names"
)

// rows is delimited text in the making.
type rows struct {
	delimiter  byte
	text, name []byte
	carried    input.CarriedRow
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
	r.guarded()
}

// cell writes a carried cell. A negative number is no formula.
func (r *rows) cell(c *table.Cell) {
	r.name = c.AppendPlain(append(r.name[:0], '\''))
	switch content := r.name[1:]; {
	case len(content) == 0 || content[0] == '-' && !bytes.ContainsAny(content, ", ") && number.Valid(content):
		r.word(string(content))
	default:
		r.guarded()
	}
}

// guarded writes the text that follows an apostrophe in name, and keeps that where a spreadsheet needs it.
func (r *rows) guarded() {
	name := r.name[1:]
	if r.delimiter == ',' && runsAsFormula(name) {
		name = r.name
	}
	r.text = append(text.AppendField(r.text, name, r.delimiter), r.delimiter)
}

// writer writes delimited rows, which it formats on all cores. It keeps the first fault.
type writer struct {
	w     io.Writer
	cores []rows
	err   error
}

// A core formats a chunk of items and then writes it, while the text is still in its cache.
const (
	chunkBytes = 192 << 10
	chunkItems = 1 << 12
	mostCores  = 8
)

func newWriter(w io.Writer, format string, header ...string) *writer {
	delimiter := byte('\t')
	if format == CSV {
		delimiter = ','
	}
	t := &writer{w: w, cores: slices.Repeat([]rows{{delimiter: delimiter}}, min(mostCores, parallel.Workers()))}
	t.write(1, func(r *rows, _ int) {
		for _, word := range header {
			r.cell(new(table.TextCell([]byte(word))))
		}
		r.endRow()
	})
	return t
}

// fill replaces the text by the rows of some items. It stops early if they are long, and returns the next item.
func (r *rows) fill(next, end int, format func(r *rows, item int)) int {
	for r.text = r.text[:0]; next < end && len(r.text) < chunkBytes; next++ {
		format(r, next)
	}
	return next
}

// write writes the rows that format makes of each of count items, in order.
func (t *writer) write(count int, format func(r *rows, item int)) {
	chunks := (count + chunkItems - 1) / chunkItems
	written := make([]sync.WaitGroup, chunks+1) // by the chunk that waits for it
	for chunk := range chunks {
		written[chunk+1].Add(1)
	}

	parallel.Each(chunks, len(t.cores), func(core, chunk int) {
		r := t.cores[core] // a copy, since neighbours share a cache line
		end := min(count, (chunk+1)*chunkItems)
		next := r.fill(chunk*chunkItems, end, format)

		written[chunk].Wait()
		for t.err == nil && len(r.text) > 0 {
			_, t.err = t.w.Write(r.text)
			next = r.fill(next, end, format)
		}
		written[chunk+1].Done()
		t.cores[core] = r
	})
}
