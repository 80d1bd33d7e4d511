package input

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/store/names"
)

// A spool holds a Go program's rows exactly as given: this header, then for each row two
// names, each after its length as a varint, and the 8 bytes of the weight.
const spoolMagic = "augmatch rows 1\x00"

// Spool writes rows in a form that a Reader takes like any other file.
type Spool struct{ w *bufio.Writer }

// NewSpool starts a spool.
func NewSpool(w io.Writer) (Spool, error) {
	s := Spool{bufio.NewWriterSize(w, 64<<10)}
	_, err := s.w.WriteString(spoolMagic)
	return s, err
}

// Add writes a row.
func (s Spool) Add(row graph.NamedEdge) error {
	data := s.w.AvailableBuffer()
	for _, name := range [2]string{row.Source, row.Target} {
		data = append(binary.AppendUvarint(data, uint64(len(name))), name...)
	}
	_, err := s.w.Write(binary.LittleEndian.AppendUint64(data, math.Float64bits(row.Weight)))
	return err
}

// Flush writes what is still buffered.
func (s Spool) Flush() error { return s.w.Flush() }

func (r *Reader) readSpool(content io.Reader) error {
	source := bufio.NewReaderSize(content, 2*names.MaxLength+64)
	for {
		at := r.tally.Entries + 1
		data, err := source.Peek(source.Size())
		if len(data) == 0 && errors.Is(err, io.EOF) {
			return nil
		}
		rest := data
		for len(rest) > 0 {
			u, v, w, size := cutSpooled(rest)
			if size == 0 {
				break
			}
			if err := r.addNamed(u, v, w); err != nil {
				return At(r.layout.Name, at, err)
			}
			rest, at = rest[size:], at+1
		}
		if len(rest) == len(data) {
			if err == nil {
				return r.layout.fault(at, "a name is longer than %d bytes", names.MaxLength)
			}
			return r.layout.fault(at, "the row is cut short: %v", err)
		}
		if _, err := source.Discard(len(data) - len(rest)); err != nil {
			return err
		}
	}
}

// cutSpooled returns size 0 if data does not hold a whole row.
func cutSpooled(data []byte) (source, target []byte, w float64, size int) {
	var ends [2][]byte
	for i := range ends {
		length, used := binary.Uvarint(data[size:])
		if size += used; used <= 0 || length > uint64(len(data)-size) {
			return nil, nil, 0, 0
		}
		ends[i], size = data[size:size+int(length)], size+int(length)
	}
	if len(data) < size+8 {
		return nil, nil, 0, 0
	}
	return ends[0], ends[1], math.Float64frombits(binary.LittleEndian.Uint64(data[size:])), size + 8
}
