package results

import (
	"bytes"
	"io"
	"slices"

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
	w      io.Writer
	chunks []chunk
	err    error
}

// chunk is the rows of some items, of which those from next on are not formatted yet.
type chunk struct {
	rows
	next, end int
}

// fill replaces the text by the rows of the next items, and stops early if they are long.
func (c *chunk) fill(format func(r *rows, item int)) {
	for c.text = c.text[:0]; c.next < c.end && len(c.text) < chunkBytes; c.next++ {
		format(&c.rows, c.next)
	}
}

// A chunk is formatted by one core, and a group of chunks is written at once.
const (
	chunkBytes  = 192 << 10
	chunkItems  = 1 << 12
	groupChunks = 16
)

func newWriter(w io.Writer, format string, header ...string) *writer {
	delimiter := byte('\t')
	if format == CSV {
		delimiter = ','
	}
	t := &writer{w: w, chunks: slices.Repeat([]chunk{{rows: rows{delimiter: delimiter}}}, 2*groupChunks)}
	t.write(1, func(r *rows, _ int) {
		for _, word := range header {
			r.cell(new(table.TextCell([]byte(word))))
		}
		r.endRow()
	})
	return t
}

// write writes the rows that format makes of each of count items, in order. One core writes a group
// of chunks while the others start on the next.
func (t *writer) write(count int, format func(r *rows, item int)) {
	groups := [2][]chunk{t.chunks[:groupChunks], t.chunks[groupChunks:]}
	var ready []chunk
	for first := 0; first < count && t.err == nil; first += chunkItems * groupChunks {
		items := min(count-first, chunkItems*groupChunks)
		group := groups[0][:(items+chunkItems-1)/chunkItems]
		parallel.Each(1+len(group), parallel.Workers(), func(_, task int) {
			if task == 0 {
				t.flush(ready, format)
				return
			}
			chunk := group[task-1] // a copy, since neighbours share a cache line
			chunk.next = first + (task-1)*chunkItems
			chunk.end = first + min(items, task*chunkItems)
			chunk.fill(format)
			group[task-1] = chunk
		})
		ready = group
		groups[0], groups[1] = groups[1], groups[0]
	}
	t.flush(ready, format)
}

func (t *writer) flush(chunks []chunk, format func(r *rows, item int)) {
	for _, chunk := range chunks {
		for t.err == nil {
			_, t.err = t.w.Write(chunk.text)
			if chunk.next == chunk.end {
				break
			}
			chunk.fill(format)
		}
	}
}
