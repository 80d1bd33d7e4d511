package packed

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
)

// A frame is a header and a body of lists. docs/work-directory.md gives the layout.
const (
	magic      = "augmatch"
	Version    = 3
	HeaderSize = 40

	// Version 1 has no graph in its header.
	oldHeaderSize = 32
)

// ErrDamaged marks data that is not what was written.
var ErrDamaged = errors.New("the file is damaged")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func kindField(kind string) []byte { return append([]byte(kind), make([]byte, word)...)[:word] }

// Origin says which format a frame has, and to which graph it belongs.
type Origin struct {
	Version uint32
	Graph   uint64
}

// Frame returns the header and all that was put, as pieces to write in order.
// The kind has at most 8 bytes.
func (w *Writer) Frame(kind string, graph uint64) [][]byte {
	owner := binary.LittleEndian.AppendUint64(nil, graph)
	sum := crc32.Checksum(owner, castagnoli)
	for _, part := range w.parts {
		sum = crc32.Update(sum, castagnoli, part)
	}

	header := append([]byte(magic), kindField(kind)...)
	header = binary.LittleEndian.AppendUint32(header, Version)
	header = binary.LittleEndian.AppendUint32(header, sum)
	header = binary.LittleEndian.AppendUint64(header, uint64(w.Size()))
	header = append(header, owner...)
	return append([][]byte{header}, w.parts...)
}

// Unframe checks that data is exactly one whole frame of the given kind, and opens its body.
func Unframe(data []byte, kind string) (*Reader, Origin, error) {
	body, origin, err := UnframeOwn(data, kind)
	if err == nil && binary.LittleEndian.Uint32(data[20:]) != crc32.Checksum(data[oldHeaderSize:], castagnoli) {
		return nil, Origin{Version: origin.Version}, fmt.Errorf("%w: its checksum is wrong", ErrDamaged)
	}
	return body, origin, err
}

// UnframeOwn is Unframe without the checksum, for a frame that never left this process's memory.
func UnframeOwn(data []byte, kind string) (*Reader, Origin, error) {
	if len(data) < oldHeaderSize || string(data[:word]) != magic {
		return nil, Origin{}, fmt.Errorf("%w, or augmatch did not write it: it lacks the header", ErrDamaged)
	}
	origin := Origin{Version: binary.LittleEndian.Uint32(data[16:])}
	headerSize := HeaderSize
	if origin.Version == 1 {
		headerSize = oldHeaderSize
	}

	switch {
	case origin.Version < 1 || origin.Version > Version:
		return nil, origin, fmt.Errorf("it has format version %d, and this release reads versions 1 to %d", origin.Version, Version)
	case !bytes.Equal(data[word:2*word], kindField(kind)):
		return nil, origin, fmt.Errorf("%w: it does not hold a %s", ErrDamaged, kind)
	case len(data) < headerSize || binary.LittleEndian.Uint64(data[24:]) != uint64(len(data)-headerSize):
		return nil, origin, fmt.Errorf("%w: it is not as long as its header says", ErrDamaged)
	}
	if origin.Version > 1 {
		origin.Graph = binary.LittleEndian.Uint64(data[oldHeaderSize:])
	}
	return NewReader(data[headerSize:]), origin, nil
}

// ReadFrame reads the next frame of a file that holds several, into buffer's memory if that
// is large enough. It refuses a body above most bytes. At the end of the file it fails as io.ReadFull does.
func ReadFrame(r io.Reader, buffer []byte, most uint64) ([]byte, error) {
	buffer = slices.Grow(buffer[:0], HeaderSize)[:HeaderSize]
	if _, err := io.ReadFull(r, buffer); err != nil {
		return nil, err
	}
	size := binary.LittleEndian.Uint64(buffer[24:])
	if size > most {
		return nil, fmt.Errorf("%w: a header declares %d bytes", ErrDamaged, size)
	}
	buffer = slices.Grow(buffer, int(size))[:HeaderSize+size]
	_, err := io.ReadFull(r, buffer[HeaderSize:])
	return buffer, err
}
