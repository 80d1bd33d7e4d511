package spool

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"

	"example.com/augmatch/graph"
)

// Writer writes rows in a form that is read like any other file.
type Writer struct{ w *bufio.Writer }

// NewWriter starts a spool.
func NewWriter(w io.Writer) (Writer, error) {
	s := Writer{bufio.NewWriterSize(w, 64<<10)}
	_, err := s.w.WriteString(Magic)
	return s, err
}

// Add writes a row.
func (s Writer) Add(row graph.NamedEdge) error {
	data := s.w.AvailableBuffer()
	for _, name := range [2]string{row.Source, row.Target} {
		data = append(binary.AppendUvarint(data, uint64(len(name))), name...)
	}
	_, err := s.w.Write(binary.LittleEndian.AppendUint64(data, math.Float64bits(row.Weight)))
	return err
}

// Flush writes what is still buffered.
func (s Writer) Flush() error { return s.w.Flush() }
