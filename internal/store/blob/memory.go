package blob

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strings"
	"sync"
)

// No user can type a zero byte, so no path of theirs is taken for one of these.
const memoryScheme = "\x00memory/"

// InMemory returns a new folder whose files stay in this process's memory until they are removed.
func InMemory() string { return memoryScheme + rand.Text() }

// IsInMemory reports whether path lies in such a folder.
func IsInMemory(path string) bool { return strings.HasPrefix(path, memoryScheme) }

// memory holds each file as the pieces in which it was written. They never change.
type memory struct {
	globber // no pattern leads here

	mu    sync.Mutex
	files map[string][][]byte
}

var inMemory = &memory{files: map[string][][]byte{}}

func (m *memory) get(path string) ([][]byte, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	pieces, found := m.files[path]
	if !found {
		return nil, fs.ErrNotExist
	}
	return pieces, nil
}

func (m *memory) put(path string, pieces [][]byte) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.files[path] = pieces
}

// view returns a range of a file without copying it, if it lies in one piece.
func (m *memory) view(path string, offset, size int64) ([]byte, bool) {
	pieces, err := m.get(path)
	if err != nil || len(pieces) != 1 || offset+size > int64(len(pieces[0])) {
		return nil, false
	}
	return pieces[0][offset : offset+size], true
}

func (m *memory) open(_ context.Context, path string, offset, _ int64) (io.ReadCloser, error) {
	pieces, err := m.get(path)
	var readers []io.Reader
	for _, piece := range pieces {
		skip := min(offset, int64(len(piece)))
		readers = append(readers, bytes.NewReader(piece[skip:]))
		offset -= skip
	}
	return io.NopCloser(io.MultiReader(readers...)), err
}

func (m *memory) stat(_ context.Context, path string) (Info, error) {
	pieces, err := m.get(path)
	info := Info{Regular: true}
	for _, piece := range pieces {
		info.Size += int64(len(piece))
	}
	return info, err
}

func (*memory) checksum(context.Context, string) (uint32, error) { return 0, errors.ErrUnsupported }

func (m *memory) list(_ context.Context, dir string) ([]string, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	var names []string
	for path := range m.files {
		if name, within := strings.CutPrefix(path, Join(dir, "")); within {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names, nil
}

func (m *memory) remove(_ context.Context, path string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.files, path)
	return nil
}

type memorySink struct {
	path   string
	pieces [][]byte
}

func (*memory) create(_ context.Context, path string) (sink, error) {
	return &memorySink{path: path}, nil
}

func (s *memorySink) Write(data []byte) (int, error) {
	s.pieces = append(s.pieces, bytes.Clone(data))
	return len(data), nil
}

func (s *memorySink) commit(bool) error {
	inMemory.put(s.path, s.pieces)
	return nil
}

func (*memorySink) abort() {}
