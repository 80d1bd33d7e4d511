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

// parsed is what a row of a file becomes.
type parsed interface{ Row | PairRow | Capacity }

// parser appends what it makes of a row that is not blank. That may refer to the fields' bytes.
type parser[R parsed] func(rows []R, fields [][]byte, line int64) ([]R, error)

// batch is some rows, and the text that they refer to.
type batch[R parsed] struct {
	text []byte
	rows []R
}

// A batch ends after about so many bytes, and so many batches are under way.
const (
	batchBytes = 64 << 10
	batches    = 4
)

// eachBatch calls visit with the rows of a file, some at a time, up to the first fault. Another
// goroutine parses them ahead.
func eachBatch[R parsed](ctx context.Context, path string, content io.Reader, delimiter byte, parse parser[R], visit func([]R) error) error {
	reading, stop := context.WithCancel(ctx)
	defer stop()
	empty, full := make(chan batch[R], batches), make(chan batch[R], batches)
	for range batches {
		empty <- batch[R]{}
	}

	f := filler[R]{scanner: text.NewScanner(content, 0, math.MaxInt64), path: path, delimiter: delimiter, parse: parse}
	go func() {
		defer close(full)
		for !f.done && reading.Err() == nil {
			full <- f.fill(<-empty)
		}
	}()

	var fault error
	for b := range full {
		if fault == nil {
			fault = visit(b.rows)
		}
		if fault != nil {
			stop()
		}
		empty <- b
	}
	return cmp.Or(ctx.Err(), fault, f.fault)
}

type filler[R parsed] struct {
	scanner   *text.Scanner
	path      string
	delimiter byte
	parse     parser[R]

	batch[R]
	done  bool
	fault error
}

// fill reuses a batch for the next rows.
func (f *filler[R]) fill(old batch[R]) batch[R] {
	f.text, f.rows = old.text[:0], old.rows[:0]
	if lines, _ := f.scanner.Window(); lines != nil && text.ArePlain(lines, f.delimiter) {
		f.addPlain(lines)
	} else {
		f.addAny()
	}
	return f.batch
}

func (f *filler[R]) addPlain(lines []byte) {
	f.text = append(f.text, lines...)
	count := 0
	for fields := range text.PlainRecords(f.text, f.delimiter) {
		count++
		f.add(fields, f.scanner.Read+int64(count))
		if f.done {
			return
		}
	}
	f.scanner.Advance(len(lines), count)
}

func (f *filler[R]) addAny() {
	for count := 0; count+len(f.text) < batchBytes && !f.done; count++ {
		fields, ok := f.scanner.NextRecord(f.delimiter)
		if !ok {
			f.end(f.scanner.Line, f.scanner.Err())
			return
		}
		for i, field := range fields {
			f.text = append(f.text, field...)
			fields[i] = slices.Clip(f.text[len(f.text)-len(field):])
		}
		f.add(fields, f.scanner.Line)
	}
}

func (f *filler[R]) add(fields [][]byte, line int64) {
	if !slices.ContainsFunc(fields, func(field []byte) bool { return len(field) > 0 }) {
		return
	}
	rows, err := f.parse(f.rows, fields, line)
	if err != nil {
		f.end(line, err)
		return
	}
	f.rows = rows
}

func (f *filler[R]) end(line int64, cause error) {
	f.done = true
	f.fault = input.At(f.path, line, cause)
}
