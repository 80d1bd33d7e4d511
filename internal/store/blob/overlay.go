package blob

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"example.com/augmatch/internal/kernel/parallel"
)

// overlay keeps the files of a local folder in memory, for as long as it has room. The others go to the disk.
type overlay struct {
	disk

	mu          sync.Mutex
	most, taken int64 // bytes
	slabs       []*slab
	files       map[string][][]byte // the pieces in which each was written, which never change
}

var overlays struct {
	sync.RWMutex
	byFolder map[string]*overlay
}

// HoldInMemory keeps the files that this process writes to a local folder in memory, up to a limit,
// until Discard. No other process can see them. A later call can only raise the limit.
func HoldInMemory(dir string, bytes int64) {
	overlays.Lock()
	defer overlays.Unlock()
	if overlays.byFolder == nil {
		overlays.byFolder = map[string]*overlay{}
	}
	if overlays.byFolder[dir] == nil {
		overlays.byFolder[dir] = &overlay{files: map[string][][]byte{}}
	}

	o := overlays.byFolder[dir]
	o.mu.Lock()
	defer o.mu.Unlock()
	o.most = max(o.most, bytes)
}

// Discard deletes a local folder, and what memory holds of it.
func Discard(dir string) error {
	overlays.Lock()
	delete(overlays.byFolder, dir)
	overlays.Unlock()

	// Freeing a large file mostly waits for the disk. RemoveAll reports any that resists.
	entries, _ := os.ReadDir(dir)
	parallel.Each(len(entries), 8, func(_, i int) { _ = os.Remove(filepath.Join(dir, entries[i].Name())) })
	return os.RemoveAll(dir)
}

// HeldInMemory returns how many bytes of a folder's files are in memory.
func HeldInMemory(dir string) int64 {
	o := overlayOf(dir)
	if o == nil {
		return 0
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.taken
}

// IsHeld reports whether a file is in memory, and not on the disk.
func IsHeld(path string) bool {
	o := overlayOf(path)
	if o == nil {
		return false
	}
	_, held := o.get(path)
	return held
}

// overlayOf returns the overlay of a folder or of a file in it, or nil.
func overlayOf(path string) *overlay {
	overlays.RLock()
	defer overlays.RUnlock()
	return cmp.Or(overlays.byFolder[path], overlays.byFolder[filepath.Dir(path)])
}

func sizeOf(pieces [][]byte) (size int64) {
	for _, piece := range pieces {
		size += int64(len(piece))
	}
	return size
}

// reserve takes room if there is enough. A negative size gives it back.
func (o *overlay) reserve(size int64) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.taken+size > o.most {
		return false
	}
	o.taken += size
	return true
}

func (o *overlay) get(path string) ([][]byte, bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	pieces, held := o.files[path]
	return pieces, held
}

// put replaces a file by pieces whose room is reserved.
func (o *overlay) put(path string, pieces [][]byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.taken -= sizeOf(o.files[path])
	o.files[path] = pieces
}

func (o *overlay) forget(path string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if pieces, held := o.files[path]; held {
		o.taken -= sizeOf(pieces)
		delete(o.files, path)
	}
}

// view returns a range of a file without copying it, if memory holds the file in one piece.
func (o *overlay) view(path string, offset, size int64) ([]byte, bool) {
	pieces, _ := o.get(path)
	if len(pieces) != 1 || offset+size > int64(len(pieces[0])) {
		return nil, false
	}
	return pieces[0][offset : offset+size], true
}

func (o *overlay) open(ctx context.Context, path string, offset, length int64) (File, error) {
	pieces, held := o.get(path)
	if !held {
		return o.disk.open(ctx, path, offset, length)
	}
	size := max(0, sizeOf(pieces)-offset)
	var readers []io.Reader
	for _, piece := range pieces {
		skip := min(offset, int64(len(piece)))
		readers = append(readers, bytes.NewReader(piece[skip:]))
		offset -= skip
	}
	return File{io.NopCloser(io.MultiReader(readers...)), size}, nil
}

func (o *overlay) stat(ctx context.Context, path string) (Info, error) {
	if pieces, held := o.get(path); held {
		return Info{Size: sizeOf(pieces), Regular: true}, nil
	}
	return o.disk.stat(ctx, path)
}

func (o *overlay) checksum(ctx context.Context, path string) (uint32, error) {
	return checksumOf(ctx, o, path)
}

func (o *overlay) list(ctx context.Context, dir string) ([]string, error) {
	names, err := o.disk.list(ctx, dir)
	o.mu.Lock()
	defer o.mu.Unlock()
	for path := range o.files {
		names = append(names, filepath.Base(path))
	}
	slices.Sort(names)
	return slices.Compact(names), err
}

func (o *overlay) remove(ctx context.Context, path string) error {
	o.forget(path)
	return o.disk.remove(ctx, path)
}

// overlaySink moves to the disk when the room runs out.
type overlaySink struct {
	overlay *overlay
	path    string
	pieces  [][]byte
	onDisk  sink
}

func (o *overlay) create(_ context.Context, path string) (sink, error) {
	return &overlaySink{overlay: o, path: path}, nil
}

func (s *overlaySink) Write(data []byte) (int, error) {
	if s.onDisk == nil && s.overlay.reserve(int64(len(data))) {
		s.pieces = append(s.pieces, s.overlay.join(s.path, [][]byte{data}))
		return len(data), nil
	}
	if s.onDisk == nil {
		if err := s.moveToDisk(); err != nil {
			return 0, err
		}
	}
	return s.onDisk.Write(data)
}

func (s *overlaySink) moveToDisk() error {
	file, err := disk{}.create(context.Background(), s.path)
	if err != nil {
		return err
	}
	s.onDisk = file
	defer s.release()
	for _, piece := range s.pieces {
		if _, err := file.Write(piece); err != nil {
			return err
		}
	}
	return nil
}

func (s *overlaySink) release() {
	s.overlay.reserve(-sizeOf(s.pieces))
	s.pieces = nil
}

func (s *overlaySink) commit(durable bool) error {
	if s.onDisk == nil {
		s.overlay.put(s.path, s.pieces)
		return nil
	}
	s.overlay.forget(s.path)
	return s.onDisk.commit(durable)
}

func (s *overlaySink) abort() {
	s.release()
	if s.onDisk != nil {
		s.onDisk.abort()
	}
}
