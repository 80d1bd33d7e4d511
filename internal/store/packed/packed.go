//go:build 386 || amd64 || arm || arm64 || loong64 || mips64le || mipsle || ppc64le || riscv64 || wasm

// Package packed stores flat slices as bytes without converting them, and frames those
// bytes with a kind, a version and a checksum.
//
// The bytes are the slices' own memory, so the package builds only for little-endian
// processors, and an element type must hold no pointer and no padding.
package packed

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"
	"unsafe"
)

const word = 8

var errShort = errors.New("a list runs past the end of the data")

// Writer collects lists. It keeps the slices given to it rather than copies.
type Writer struct{ parts [][]byte }

// Put appends a list: its length in bytes, its elements, and padding to a whole word.
func Put[T comparable](w *Writer, list []T) {
	data := AsBytes(list)
	w.parts = append(w.parts, binary.LittleEndian.AppendUint64(nil, uint64(len(data))), data)
	if over := len(data) % word; over > 0 {
		w.parts = append(w.parts, make([]byte, word-over))
	}
}

// PutOne appends a list of one element.
func PutOne[T comparable](w *Writer, element T) { Put(w, []T{element}) }

// ListSize returns how much room Put takes for a list of the given size.
func ListSize(bytes int) int64 { return int64(word + (bytes+word-1)/word*word) }

// Size returns the length of all that was put.
func (w *Writer) Size() int64 {
	size := int64(0)
	for _, part := range w.parts {
		size += int64(len(part))
	}
	return size
}

// Bytes returns a copy of all that was put.
func (w *Writer) Bytes() []byte { return slices.Concat(w.parts...) }

// Reader takes lists back in the order they were put. After a fault it returns empty lists.
type Reader struct {
	data  []byte
	lists [][]byte // come before those in data
	err   error
}

// NewReader reads data. The lists that it returns share data's memory.
func NewReader(data []byte) *Reader { return &Reader{data: data} }

// NewListReader reads lists that lie apart.
func NewListReader(lists [][]byte) *Reader { return &Reader{lists: lists} }

// Lists takes all the lists that are left, as bytes.
func (r *Reader) Lists() (lists [][]byte) {
	for r.err == nil && len(r.lists)+len(r.data) > 0 {
		lists = append(lists, r.next())
	}
	return lists
}

// Err returns the first fault.
func (r *Reader) Err() error { return r.err }

// Get takes the next list.
func Get[T comparable](r *Reader) []T {
	list, err := FromBytes[T](r.next())
	r.err = cmp.Or(r.err, err)
	return list
}

func (r *Reader) next() (list []byte) {
	switch {
	case r.err != nil:
	case len(r.lists) > 0:
		list, r.lists = r.lists[0], r.lists[1:]
	case len(r.data) < word || binary.LittleEndian.Uint64(r.data) > uint64(len(r.data)-word):
		r.err = errShort
	default:
		size := int(binary.LittleEndian.Uint64(r.data))
		list = r.data[word : word+size]
		r.data = r.data[min(len(r.data), word+(size+word-1)/word*word):]
	}
	return list
}

// GetOne takes the next list, which must have one element.
func GetOne[T comparable](r *Reader) (element T) {
	list := Get[T](r)
	if len(list) != 1 {
		r.err = errShort
		return element
	}
	return list[0]
}

// AsBytes returns a list's memory.
func AsBytes[T comparable](list []T) []byte {
	var element T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(list))), len(list)*int(unsafe.Sizeof(element)))
}

// FromBytes undoes AsBytes. It copies only if data is misaligned.
func FromBytes[T comparable](data []byte) ([]T, error) {
	var element T
	size := int(unsafe.Sizeof(element))
	if len(data)%size != 0 {
		return nil, errShort
	}
	if len(data) == 0 {
		return nil, nil
	}
	if uintptr(unsafe.Pointer(&data[0]))%unsafe.Alignof(element) != 0 {
		list := make([]T, len(data)/size)
		copy(AsBytes(list), data)
		return list, nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&data[0])), len(data)/size), nil
}
