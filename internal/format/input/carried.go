package input

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go"

	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/store/overflow"
)

// Carried is some columns of the rows that gave a list of pairs. The zero value has none.
//
// Cells may be of any length, so all but a few megabytes of them lie on disk.
type Carried struct {
	Headers []string

	rows  *overflow.Buffer
	spans []span         // by pair; empty until it has a row
	types []parquet.Type // of the cells that came from Parquet
}

type span struct{ from, end int64 }

// CarriedRow is room for one row. The zero value is ready.
type CarriedRow struct {
	packed []byte
	values []table.Value
}

// Len returns the number of rows.
func (c Carried) Len() int { return len(c.spans) }

// Err reports whether any row so far could not be read from the disk, and so was blank.
func (c Carried) Err() error { return c.rows.Err() }

// Row returns the values of the pair at a place in the list. They last until the room is used again.
func (c Carried) Row(place int, room *CarriedRow) []table.Value {
	if len(c.Headers) == 0 {
		return nil
	}
	room.packed = c.rows.Append(room.packed[:0], c.spans[place].from, c.spans[place].end)
	room.values = append(room.values[:0], make([]table.Value, len(c.Headers))...)
	for i, rest := 0, room.packed; len(rest) > 0; i++ {
		rest = c.unpack(&room.values[i], rest)
	}
	return room.values
}

// pack appends a value: its kind, its bits, its number, its text, and any type and value in Parquet.
func (c *Carried) pack(to []byte, v table.Value) []byte {
	to = append(to, byte(v.Kind), v.Bits)
	to = binary.LittleEndian.AppendUint64(to, math.Float64bits(v.Value))
	to = packBytes(to, v.Text)
	if v.Stored.Type == nil {
		return append(to, 0)
	}

	place := slices.IndexFunc(c.types, func(t parquet.Type) bool { return parquet.EqualTypes(t, v.Stored.Type) })
	if place < 0 {
		place = len(c.types)
		c.types = append(c.types, v.Stored.Type)
	}
	to = binary.AppendUvarint(to, uint64(place+1))
	if v.Stored.Value.IsNull() {
		return packBytes(to, nil)
	}
	return packBytes(to, v.Stored.Value.AppendBytes([]byte{}))
}

func (c Carried) unpack(v *table.Value, packed []byte) (rest []byte) {
	v.Kind = table.Kind(packed[0])
	v.Bits = packed[1]
	v.Value = math.Float64frombits(binary.LittleEndian.Uint64(packed[2:]))
	v.Text, rest = unpackBytes(packed[10:])
	place, size := binary.Uvarint(rest)
	if place == 0 {
		return rest[size:]
	}

	v.Stored.Type = c.types[place-1]
	stored, rest := unpackBytes(rest[size:])
	if stored != nil {
		v.Stored.Value = v.Stored.Type.Kind().Value(stored)
	}
	return rest
}

// packBytes tells nil from empty.
func packBytes(to, data []byte) []byte {
	if data == nil {
		return append(to, 0)
	}
	return append(binary.AppendUvarint(to, uint64(len(data)+1)), data...)
}

func unpackBytes(packed []byte) (data, rest []byte) {
	length, size := binary.Uvarint(packed)
	if length == 0 {
		return nil, packed[size:]
	}
	end := size + int(length-1)
	return packed[size:end:end], packed[end:]
}
