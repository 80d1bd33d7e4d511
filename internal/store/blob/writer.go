package blob

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"os"
)

// Writer writes a file that appears whole, on Commit, or not at all.
type Writer struct {
	durable   bool // Commit waits until a local file would survive a power cut
	path      string
	sink      sink
	joined    *bufio.Writer
	done      bool
	unflushed int
}

// Create starts writing path. Call Commit to keep the file, and defer Abort.
func Create(ctx context.Context, path string) (*Writer, error) {
	s, err := on(path, func(s store) (sink, error) { return s.create(ctx, path) })
	if err != nil {
		return nil, err
	}
	return &Writer{path: path, sink: s}, nil
}

func (w *Writer) Write(data []byte) (int, error) {
	n, err := w.sink.Write(data)

	// The disk then works beside the writer, and Commit has little left to wait for.
	const flushBytes = 1 << 20
	w.unflushed += n
	if file, isLocal := w.sink.(diskSink); isLocal && w.durable && file.target != "" && w.unflushed >= flushBytes {
		w.unflushed = 0
		startFlush(file.File)
	}
	return n, named(w.path, err)
}

// WriteAll writes the pieces in order. It joins small ones, each of which would cost a system call.
func (w *Writer) WriteAll(pieces [][]byte) error {
	if _, isLocal := w.sink.(diskSink); !isLocal {
		return writeEach(w, pieces)
	}
	if w.joined == nil {
		w.joined = bufio.NewWriterSize(w, int(min(sizeOf(pieces)+1, 64<<10)))
	}
	if err := writeEach(w.joined, pieces); err != nil {
		return err
	}
	return w.joined.Flush()
}

func writeEach(w io.Writer, pieces [][]byte) error {
	for _, piece := range pieces {
		if _, err := w.Write(piece); err != nil {
			return err
		}
	}
	return nil
}

// Commit makes the file appear.
func (w *Writer) Commit() error {
	err := w.sink.commit(w.durable)
	w.done = err == nil
	return named(w.path, err)
}

// Abort discards what was written, unless Commit succeeded.
func (w *Writer) Abort() {
	if !w.done {
		w.done = true
		w.sink.abort()
	}
}

// Write replaces path by the pieces.
func Write(ctx context.Context, path string, pieces [][]byte) error {
	return write(ctx, path, pieces, false)
}

// WriteDurably is Write for a file that must survive a power cut.
func WriteDurably(ctx context.Context, path string, pieces [][]byte) error {
	return write(ctx, path, pieces, true)
}

func write(ctx context.Context, path string, pieces [][]byte, durable bool) error {
	if o := overlayOf(path); o != nil && o.reserve(sizeOf(pieces)) {
		o.put(path, [][]byte{o.join(path, pieces)})
		return nil
	}
	w, err := Create(ctx, path)
	if err != nil {
		return err
	}
	defer w.Abort()
	w.durable = durable
	if err := w.WriteAll(pieces); err != nil {
		return err
	}
	return w.Commit()
}

// Probe checks that path could be written, and leaves it as it is.
func Probe(ctx context.Context, path string) error {
	if IsCloud(path) {
		trial := temporaryName(path)
		if err := Write(ctx, trial, nil); err != nil {
			return named(path, errors.Unwrap(err))
		}
		return Remove(ctx, trial)
	}
	if info, err := Stat(ctx, path); err == nil && !info.Regular {
		return nil // opening a pipe would wait for its reader
	}
	w, err := Create(ctx, path)
	if err == nil {
		w.Abort()
	}
	return err
}

// TemporarySuffix ends the name of a file that is still being written.
const TemporarySuffix = ".partial"

func temporaryName(path string) string { return path + "." + rand.Text()[:8] + TemporarySuffix }

// Same reports whether two paths lead to one regular file, or would once it is written.
func Same(a, b string) bool {
	if IsCloud(a) || IsCloud(b) {
		return a == b
	}
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	return resolve(a) == resolve(b)
}
