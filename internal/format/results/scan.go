package results

import (
	"cmp"
	"context"
	"io"
	"math"
	"slices"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/text"
)

// batch is some rows, cut into fields.
type batch struct {
	text   []byte
	fields []int // where each ends in text
	rows   []batchRow
}

type batchRow struct {
	fields int
	line   int64
}

// A batch ends after so many bytes, and so many batches are under way.
const (
	batchBytes = 64 << 10
	batches    = 4
)

// eachRecord calls visit with each row that is not blank, and places any fault at its line.
// Another goroutine reads the rows ahead.
func eachRecord(ctx context.Context, path string, content io.Reader, delimiter byte, visit func(fields [][]byte, line int64) error) error {
	reading, stop := context.WithCancel(ctx)
	defer stop()
	empty, full := make(chan *batch, batches), make(chan *batch, batches)
	for range batches {
		empty <- new(batch)
	}

	s := text.NewScanner(content, 0, math.MaxInt64)
	go func() {
		defer close(full)
		for more := true; more && reading.Err() == nil; {
			b := <-empty
			more = b.fill(s, delimiter)
			full <- b
		}
	}()

	var fault error
	for b := range full {
		if fault == nil {
			fault = b.each(path, visit)
		}
		if fault != nil {
			stop()
		}
		empty <- b
	}
	return cmp.Or(ctx.Err(), fault, input.At(path, s.Line, s.Err()))
}

// fill reports whether more rows may follow.
func (b *batch) fill(s *text.Scanner, delimiter byte) bool {
	b.text, b.fields, b.rows = b.text[:0], b.fields[:0], b.rows[:0]
	for read := 0; read < batchBytes; read++ {
		fields, ok := s.NextRecord(delimiter)
		if !ok {
			return false
		}
		if !slices.ContainsFunc(fields, func(field []byte) bool { return len(field) > 0 }) {
			continue
		}

		for _, field := range fields {
			b.text = append(b.text, field...)
			b.fields = append(b.fields, len(b.text))
			read += len(field) + 1
		}
		b.rows = append(b.rows, batchRow{len(fields), s.Line})
	}
	return true
}

func (b *batch) each(path string, visit func(fields [][]byte, line int64) error) error {
	var fields [][]byte
	ends, start := b.fields, 0
	for _, row := range b.rows {
		fields = fields[:0]
		for _, end := range ends[:row.fields] {
			fields = append(fields, b.text[start:end:end])
			start = end
		}
		ends = ends[row.fields:]

		if err := visit(fields, row.line); err != nil {
			return input.At(path, row.line, err)
		}
	}
	return nil
}
