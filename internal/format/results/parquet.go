package results

import (
	"io"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
)

// These bound the memory, since a row group is held until it is full.
const (
	rowGroupRows      = 1 << 19
	rowGroupTextBytes = 16 << 20
)

// typesOf returns a type for each carried column.
func typesOf(carried input.Carried) (types []parquet.Type) {
	columns := make([]columnContent, len(carried.Headers))
	var room input.CarriedRow
	for place := range carried.Len() {
		for i, v := range carried.Row(place, &room) {
			columns[i].add(v)
		}
	}
	for _, c := range columns {
		types = append(types, c.parquetType())
	}
	return types
}

// columnContent says what a column's values have among them.
type columnContent struct {
	stored                               parquet.Type // the first one's
	otherTypes, values, texts, fractions bool
}

func (c *columnContent) add(v table.Value) {
	if c.stored == nil {
		c.stored = v.Stored.Type
	}
	c.otherTypes = c.otherTypes || v.Stored.Type == nil || !parquet.EqualTypes(c.stored, v.Stored.Type)
	if v.Kind != table.Blank {
		c.values = true
		c.texts = c.texts || !isExact(&v.Cell)
		c.fractions = c.fractions || v.Value != math.Trunc(v.Value) || math.Abs(v.Value) > number.Exact
	}
}

// parquetType returns the type in which Parquet held all the values, or else one that holds them exactly.
func (c *columnContent) parquetType() parquet.Type {
	switch {
	case c.stored != nil && !c.otherTypes:
		return c.stored
	case c.texts || !c.values:
		return parquet.String().Type()
	case c.fractions:
		return parquet.DoubleType
	}
	return parquet.Int64Type
}

// isExact reports whether a cell is a number that its float stands for.
func isExact(c *table.Cell) bool { return c.Kind == table.Number && !number.IsRounded(c.Text, c.Value) }

// ordered is a group whose fields keep their order, where the library's own sorts them by name.
type ordered struct {
	parquet.Group
	fields []parquet.Field
}

func (o ordered) Fields() []parquet.Field { return o.fields }

func (r records) schema() *parquet.Schema {
	root := ordered{Group: parquet.Group{}}
	for _, c := range r.columns {
		leaf := parquet.Leaf(c.kind)
		if c.carried {
			leaf = parquet.Optional(leaf)
		}
		root.Group[c.name] = leaf
		root.fields = slices.Concat(root.fields, parquet.Group{c.name: leaf}.Fields())
	}
	return parquet.NewSchema("result", root)
}

// writeParquet keeps to plain values in the first version of pages, which every reader has.
func (r records) writeParquet(w io.Writer) error {
	file := parquet.NewWriter(w, r.schema(),
		parquet.Compression(&parquet.Snappy),
		parquet.DefaultEncoding(&parquet.Plain),
		parquet.DataPageVersion(1),
		parquet.MaxRowsPerRowGroup(rowGroupRows),
	)

	one := []parquet.Row{make(parquet.Row, len(r.columns))}
	textBytes := 0
	for row := range r.rows {
		if textBytes >= rowGroupTextBytes {
			if err := file.Flush(); err != nil {
				return err
			}
			textBytes = 0
		}
		for i, c := range r.columns {
			value := c.valueOf(&row[i])
			textBytes += len(row[i].Text)
			defined := 0
			if c.carried && !value.IsNull() {
				defined = 1
			}
			one[0][i] = value.Level(0, defined, i)
		}
		if _, err := file.WriteRows(one); err != nil {
			return err
		}
	}
	return file.Close()
}

func (c column) valueOf(v *table.Value) parquet.Value {
	switch kind := c.kind.Kind(); {
	case v.Stored.Type != nil && parquet.EqualTypes(c.kind, v.Stored.Type):
		return v.Stored.Value
	case v.Kind == table.Blank:
		return parquet.NullValue()
	case kind == parquet.Int32:
		return parquet.Int32Value(int32(v.Value))
	case kind == parquet.Int64:
		return parquet.Int64Value(int64(v.Value))
	case kind == parquet.Double:
		return parquet.DoubleValue(v.Value)
	case v.Kind == table.Number:
		return parquet.ByteArrayValue(v.AppendPlain(nil))
	}
	return parquet.ByteArrayValue(v.Text)
}
