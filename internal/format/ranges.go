package format

import (
	"context"
	"io"

	"example.com/augmatch/internal/store/blob"
)

// windowSize is the least that Ranges fetches, since each fetch may be a request to a bucket.
const windowSize = 256 << 10

// Ranges reads a file out of order, wherever it lies.
type Ranges struct {
	Size int64

	// Failure is the first error from the disk or the network. Libraries take such an error for
	// damage, so it must replace whatever they report.
	Failure error

	fetch   func(data []byte, offset int64) error
	windows [4]window // enough for the streams that any format reads side by side
	oldest  int
}

type window struct {
	offset int64
	data   []byte
}

// NewRanges returns a reader of the file at path, which has the given size.
func NewRanges(ctx context.Context, path string, size int64) *Ranges {
	return &Ranges{Size: size, fetch: func(data []byte, offset int64) error { return blob.ReadAt(ctx, path, data, offset) }}
}

// ReadAt implements io.ReaderAt, for one goroutine.
func (r *Ranges) ReadAt(data []byte, offset int64) (int, error) {
	if offset < 0 || offset > r.Size {
		return 0, io.ErrUnexpectedEOF
	}

	size := int(min(int64(len(data)), r.Size-offset))
	if r.Failure == nil && size > 0 {
		r.Failure = r.fill(data[:size], offset)
	}

	switch {
	case r.Failure != nil:
		return 0, r.Failure
	case size < len(data):
		return size, io.EOF
	}
	return size, nil
}

func (r *Ranges) fill(data []byte, offset int64) error {
	if len(data) >= windowSize {
		return r.fetch(data, offset)
	}

	for _, w := range r.windows {
		if start := offset - w.offset; start >= 0 && start+int64(len(data)) <= int64(len(w.data)) {
			copy(data, w.data[start:])
			return nil
		}
	}

	w := window{offset, make([]byte, min(windowSize, r.Size-offset))}
	if err := r.fetch(w.data, offset); err != nil {
		return err
	}
	copy(data, w.data)
	r.windows[r.oldest] = w
	r.oldest = (r.oldest + 1) % len(r.windows)
	return nil
}
