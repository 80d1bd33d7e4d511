// Package overflow holds bytes that are written once and then read at random. Most of them lie in a
// temporary file, which goes when the buffer is garbage.
package overflow

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync/atomic"
)

// Buffer is ready as a zero value. Goroutines may read at once, as long as none writes.
type Buffer struct {
	Room int // the most bytes that stay in memory

	file   *os.File
	inFile int64
	tail   []byte // what follows those
	err    atomic.Pointer[error]
}

// Len returns the number of bytes so far.
func (b *Buffer) Len() int64 { return b.inFile + int64(len(b.tail)) }

// Write appends some bytes.
func (b *Buffer) Write(data []byte) (int, error) {
	if len(b.tail)+len(data) <= b.Room {
		b.tail = append(b.tail, data...)
		return len(data), nil
	}
	if b.file == nil {
		if err := b.create(); err != nil {
			return 0, err
		}
	}
	for _, piece := range [][]byte{b.tail, data} {
		if _, err := b.file.Write(piece); err != nil {
			return 0, err
		}
		b.inFile += int64(len(piece))
	}
	b.tail = b.tail[:0]
	return len(data), nil
}

func (b *Buffer) create() (err error) {
	b.file, err = os.CreateTemp("", "augmatch-overflow-")
	if err != nil {
		return err
	}

	// Most systems let an open file live on without its name.
	if os.Remove(b.file.Name()) != nil {
		runtime.AddCleanup(b, func(file *os.File) { _ = errors.Join(file.Close(), os.Remove(file.Name())) }, b.file)
	}
	return nil
}

// Append appends a range of the bytes. After a fault, which Err reports, it appends nothing.
func (b *Buffer) Append(to []byte, from, end int64) []byte {
	if from < b.inFile {
		size := int(min(end, b.inFile) - from)
		longer := slices.Grow(to, size)[:len(to)+size]
		if _, err := b.file.ReadAt(longer[len(to):], from); err != nil {
			err = fmt.Errorf("reading a temporary file back: %w", err)
			b.err.CompareAndSwap(nil, &err)
			return to
		}
		to = longer
	}
	return append(to, b.tail[max(0, from-b.inFile):max(0, end-b.inFile)]...)
}

// Err reports whether any Append so far has failed. The buffer may be nil.
func (b *Buffer) Err() error {
	if b == nil || b.err.Load() == nil {
		return nil
	}
	return *b.err.Load()
}
