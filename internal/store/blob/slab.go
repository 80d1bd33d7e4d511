package blob

import (
	"bytes"
	"slices"
	"strings"

	"example.com/augmatch/internal/memory"
)

// slab is an array in which an overlay puts some files side by side.
type slab struct {
	prefix     string // of their paths
	data, rest []byte
}

// HoldTogether puts the files whose paths will start with prefix side by side, so that one large array
// can later take their place. It does nothing unless memory has room for that many bytes of their folder.
func HoldTogether(prefix string, bytes int64) {
	o := overlayOf(prefix)
	if o == nil || !o.reserve(bytes) {
		return
	}
	o.reserve(-bytes)
	data := memory.Make[byte](int(bytes))

	o.mu.Lock()
	defer o.mu.Unlock()
	o.slabs = append(o.slabs, &slab{prefix, data, data})
}

// DropTogether gives up the arrays of the files that start with prefix, if those have been removed.
// Nothing that was read from them may be used afterwards.
func DropTogether(prefix string) {
	o := overlayOf(prefix)
	if o == nil {
		return
	}
	for data := o.takeEmptySlab(prefix); data != nil; data = o.takeEmptySlab(prefix) {
		memory.Drop(data)
	}
}

func (o *overlay) takeEmptySlab(prefix string) []byte {
	o.mu.Lock()
	defer o.mu.Unlock()
	for i, s := range o.slabs {
		if strings.HasPrefix(s.prefix, prefix) && !o.holdsAny(s.prefix) {
			o.slabs = slices.Delete(o.slabs, i, i+1)
			return s.data
		}
	}
	return nil
}

func (o *overlay) holdsAny(prefix string) bool {
	for path := range o.files {
		if strings.HasPrefix(path, prefix) {
			return true
		}
	}
	return false
}

// join copies some pieces of a file into one.
func (o *overlay) join(path string, pieces [][]byte) []byte {
	joined := o.roomInSlab(path, int(sizeOf(pieces)))
	if joined == nil {
		return bytes.Join(pieces, nil)
	}
	for _, piece := range pieces {
		joined = append(joined, piece...)
	}
	return joined
}

func (o *overlay) roomInSlab(path string, size int) []byte {
	const alignment = 8
	size = (size + alignment - 1) / alignment * alignment
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, s := range o.slabs {
		if strings.HasPrefix(path, s.prefix) && size <= len(s.rest) {
			room := s.rest[:0:size]
			s.rest = s.rest[size:]
			return room
		}
	}
	return nil
}
