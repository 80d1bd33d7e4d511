// Package spool holds a Go program's rows exactly as given.
//
// A spool is Magic, then for each row two names, each after its length as a varint, and the
// 8 bytes of the weight.
package spool

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"math"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/store/names"
)

// Name is what a layout calls this format.
const Name = "spooled"

// Magic starts every spool.
const Magic = "augmatch rows 1\x00"

// Format reads spools.
var Format = format.Format{
	Name:    Name,
	Magic:   Magic,
	Inspect: inspect,
	Read:    read,
}

func inspect(_ *format.Head, l *format.Layout) error {
	l.Splittable = false
	l.Weighted = true
	l.Offset = int64(len(Magic))
	return nil
}

func read(section format.Section, out *format.Sink) error {
	out.OnlyUTF8 = true
	source := bufio.NewReaderSize(section.Content, 2*names.MaxLength+64)
	if _, err := source.Discard(len(Magic)); err != nil {
		return format.At(out.Layout.Name, 0, err)
	}
	for {
		at := out.Tally.Entries + 1
		data, err := source.Peek(source.Size())
		if len(data) == 0 && errors.Is(err, io.EOF) {
			return nil
		}

		rest := data
		for len(rest) > 0 {
			u, v, w, size := cutRow(rest)
			if size == 0 {
				break
			}
			if err := out.AddNamed(u, v, w); err != nil {
				return format.At(out.Layout.Name, at, err)
			}
			rest = rest[size:]
			at++
		}

		if len(rest) == len(data) {
			if err == nil {
				return out.Layout.Fault(at, "a name is longer than %d bytes", names.MaxLength)
			}
			return out.Layout.Fault(at, "the row is cut short: %v", err)
		}
		if _, err := source.Discard(len(data) - len(rest)); err != nil {
			return err
		}
	}
}

// cutRow returns size 0 if data does not hold a whole row.
func cutRow(data []byte) (source, target []byte, w float64, size int) {
	var ends [2][]byte
	for i := range ends {
		length, used := binary.Uvarint(data[size:])
		size += used
		if used <= 0 || length > uint64(len(data)-size) {
			return nil, nil, 0, 0
		}
		ends[i] = data[size : size+int(length)]
		size += int(length)
	}
	if len(data) < size+8 {
		return nil, nil, 0, 0
	}
	return ends[0], ends[1], math.Float64frombits(binary.LittleEndian.Uint64(data[size:])), size + 8
}

// ReadRows adds rows as if they had been through a spool.
func ReadRows(rows iter.Seq[graph.NamedEdge], out *format.Sink) error {
	out.OnlyUTF8 = true
	var source, target []byte
	for row := range rows {
		source = append(source[:0], row.Source...)
		target = append(target[:0], row.Target...)
		at := out.Tally.Entries + 1
		if err := out.AddNamed(source, target, row.Weight); err != nil {
			return format.At(out.Layout.Name, at, err)
		}
	}
	return nil
}
