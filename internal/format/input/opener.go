package input

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/workbook"
	"example.com/augmatch/internal/store/blob"
)

// opener opens one file, as often as is needed, and remembers whether its bytes arrived.
type opener struct {
	file    File
	options Options
	ranges  *format.Ranges // nil for a pipe
	raw     func(offset int64) (io.ReadCloser, error)
	member  string // the file of an archive or the sheet of a workbook, once it is chosen
	sheet   *workbook.Sheet
	failure error
	closers []func()
}

func newOpener(ctx context.Context, file File, size int64, o Options) *opener {
	return &opener{
		file:    file,
		options: o,
		ranges:  format.NewRanges(ctx, file.Path, size),
		raw:     func(offset int64) (io.ReadCloser, error) { return blob.Open(ctx, file.Path, offset) },
	}
}

// openFile is newOpener for a file whose size is not known yet, and that may be a pipe.
func openFile(ctx context.Context, file File, o Options) (*opener, error) {
	info, err := blob.Stat(ctx, file.Path)
	if err != nil {
		return nil, err
	}
	source := newOpener(ctx, file, info.Size, o)
	if !info.Regular {
		source.ranges = nil
	}
	return source, nil
}

// bytes returns the file as it is stored, from an offset.
func (o *opener) bytes(offset int64) (io.Reader, error) {
	raw, err := o.raw(offset)
	if err != nil {
		o.failure = err
		return nil, err
	}
	o.closers = append(o.closers, func() { raw.Close() })
	return &watched{raw, o}, nil
}

// watched tells its opener of a read that failed.
type watched struct {
	source io.Reader
	opener *opener
}

func (w *watched) Read(data []byte) (int, error) {
	n, err := w.source.Read(data)
	if err != nil && !errors.Is(err, io.EOF) {
		w.opener.failure = fmt.Errorf("%s: reading failed: %w", w.opener.file.Name, err)
	}
	return n, err
}

// blame returns a failure of the disk or the network in place of err, which is then only its
// symptom, and says nothing about the file.
func (o *opener) blame(err error) error {
	switch {
	case o.failure != nil:
		return o.failure
	case o.ranges != nil && o.ranges.Failure != nil:
		return o.ranges.Failure
	}
	return err
}

// close closes all that was opened.
func (o *opener) close() {
	for _, closer := range slices.Backward(o.closers) {
		closer()
	}
	o.closers = nil
}
