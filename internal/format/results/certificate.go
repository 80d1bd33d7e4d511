package results

import (
	"context"
	"errors"
	"io"
	"slices"
	"strconv"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/names"
)

// A certificate is one dual, or else several parts, each a dual of its own.
var (
	plainHeader = []string{"kind", "name", "value", "parent"}
	partsHeader = []string{"part", "kind", "name", "value", "parent"}
)

// PartSize is the part that bounds the number of pairs. The others add up to a bound on the weight.
const PartSize = "size"

// WriteCertificate writes a certificate as TSV. It leaves out the vertices that have no price
// and lie in no set.
func WriteCertificate(w io.Writer, d *names.Dictionary, c dual.Certificate, bipartite bool) error {
	t := newWriter(w, TSV, plainHeader...)
	t.dual("", d, c, bipartite)
	return t.err
}

// WriteStack writes a certificate in parts as TSV: its layers numbered from 1, then its bound on the size.
// The tie bonus, unless it is 0, is what the layers allow for each pair that is kept.
func WriteStack(w io.Writer, d *names.Dictionary, s dual.Stack, tieBonus float64, bipartite bool) error {
	t := newWriter(w, TSV, partsHeader...)
	t.bonus("1", KindKeep, tieBonus)
	for i, layer := range s.Layers {
		part := strconv.Itoa(i + 1)
		t.bonus(part, KindPair, layer.Bonus)
		t.dual(part, d, layer.Certificate, bipartite)
	}
	t.dual(PartSize, d, s.Size, bipartite)
	return t.err
}

func (t *writer) bonus(part, kind string, value float64) {
	if value != 0 {
		t.write(1, func(r *rows, _ int) {
			r.begin(part, kind)
			r.word("bonus")
			r.end(value, dual.NoSet)
		})
	}
}

// dual writes the rows of one dual, each after the name of its part if it has one.
func (t *writer) dual(part string, d *names.Dictionary, c dual.Certificate, bipartite bool) {
	t.write(len(c.Price), func(r *rows, v int) {
		home := dual.NoSet
		if len(c.Home) > 0 {
			home = c.Home[v]
		}
		if c.Price[v] != 0 || home != dual.NoSet {
			r.begin(part, Kind(d.Sides[v], bipartite))
			r.vertex(d, int32(v))
			r.end(c.Price[v], home)
		}
	})

	t.write(len(c.Value), func(r *rows, set int) {
		r.begin(part, KindSet)
		r.set(int32(set))
		r.end(c.Value[set], c.Parent[set])
	})
}

func (r *rows) begin(part, kind string) {
	if part != "" {
		r.word(part)
	}
	r.word(kind)
}

func (r *rows) end(value float64, parent int32) {
	r.number(value)
	r.set(parent)
	r.endRow()
}

func (r *rows) set(set int32) {
	if set == dual.NoSet {
		r.word("")
		return
	}
	r.text = append(r.text, 's')
	r.count(set + 1)
}

// Row is a row of a certificate. Its texts are valid only during the visit.
type Row struct {
	Part, Kind, Name, Parent []byte // Part is empty unless the certificate has parts
	Value                    float64
	Line                     int64
}

// ReadCertificate calls visit with the rows of a certificate, some at a time. It checks their form, not
// their meaning, and reports whether the certificate has parts.
func ReadCertificate(ctx context.Context, path string, visit func([]Row) error) (inParts bool, err error) {
	t, err := input.OpenTable(ctx, path, input.Reading{Delimiter: "tab", Header: "yes"}, nil)
	if err != nil {
		return false, err
	}
	defer t.Close()

	inParts = slices.Equal(t.Header, partsHeader)
	switch {
	case t.Width == 0:
		return false, input.At(path, 1, errors.New("the certificate is empty"))
	case !inParts && !slices.Equal(t.Header, plainHeader):
		return false, input.At(path, t.Line, errors.New("a certificate starts with the header: kind, name, value, parent; or with part before these"))
	}

	parse := func(b *batch[Row], row *table.Row) error {
		cells := row.Cells[t.Width-len(plainHeader):]
		if cells[1].Kind == table.Blank || cells[2].Kind == table.Blank {
			return errors.New("a row is a kind, a name, a value and a parent")
		}
		value, err := finite(&cells[2])
		if err != nil {
			return err
		}

		r := b.add()
		if inParts {
			r.Part = b.keep(&row.Cells[0])
		}
		r.Kind = b.keep(&cells[0])
		r.Name = b.keep(&cells[1])
		r.Parent = b.keep(&cells[3])
		r.Value = value
		r.Line = row.Line
		return nil
	}
	return inParts, eachBatch(ctx, t, parse, visit)
}
