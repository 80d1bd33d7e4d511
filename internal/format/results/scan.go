package results

import (
	"cmp"
	"context"
	"slices"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/table"
)

// parsed is what a row of a file becomes.
type parsed interface{ Row | PairRow }

// batch is some rows, and the text that they refer to.
type batch[R parsed] struct {
	text []byte
	rows []R
}

// add appends an empty row, to be filled where it lies.
func (b *batch[R]) add() *R {
	var empty R
	b.rows = append(b.rows, empty)
	return &b.rows[len(b.rows)-1]
}

// keep returns a cell's text, valid for as long as the batch.
func (b *batch[R]) keep(cell *table.Cell) []byte {
	start := len(b.text)
	if cell.Kind == table.Number {
		b.text = cell.Append(b.text)
	} else {
		b.text = append(b.text, cell.Text...) // the same, without a call
	}
	return slices.Clip(b.text[start:])
}

const (
	batchBytes      = 64 << 10
	batchesUnderWay = 4
)

// eachBatch calls visit with the rows of a table, some at a time, up to the first fault. Another
// goroutine reads them ahead, and has parse add each to a batch.
func eachBatch[R parsed](ctx context.Context, t *input.Table, parse func(*batch[R], *table.Row) error, visit func([]R) error) error {
	reading, stop := context.WithCancel(ctx)
	defer stop()
	empty := make(chan *batch[R], batchesUnderWay)
	full := make(chan *batch[R], batchesUnderWay)
	for range batchesUnderWay {
		empty <- new(batch[R])
	}

	var readErr error
	go func() {
		defer close(full)
		b := <-empty
		readErr = t.Read(reading, nil, func(row *table.Row) error {
			if len(b.text)+len(b.rows) >= batchBytes {
				full <- b
				b = <-empty
			}
			return parse(b, row)
		})
		full <- b
	}()

	var visitErr error
	for b := range full {
		if visitErr == nil {
			visitErr = visit(b.rows)
		}
		if visitErr != nil {
			stop()
		}
		b.text = b.text[:0]
		b.rows = b.rows[:0]
		empty <- b
	}
	return cmp.Or(ctx.Err(), visitErr, readErr)
}
