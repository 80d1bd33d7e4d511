// Package results writes pairs, unmatched vertices and certificates, and reads them back.
package results

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"path"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/names"
)

// The formats of pairs and of unmatched vertices.
const (
	TSV       = "tsv"
	CSV       = "csv"
	JSONLines = "jsonl"
	Parquet   = "parquet"
)

// FormatOf chooses a format by a file's extension. The default is TSV.
func FormatOf(file string) string {
	switch strings.ToLower(path.Ext(file)) {
	case ".csv":
		return CSV
	case ".jsonl", ".ndjson", ".json":
		return JSONLines
	case ".parquet", ".pq":
		return Parquet
	}
	return TSV
}

// AppendNumber appends the shortest text that parses back to exactly x.
func AppendNumber(to []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size < 1<<53 && x == math.Trunc(x):
		return strconv.AppendInt(to, int64(x), 10)
	case size >= 1e-6 && size < 1e21:
		return strconv.AppendFloat(to, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(to, x, 'e', -1, 64)
}

// Number is AppendNumber for a string.
func Number(x float64) string { return string(AppendNumber(nil, x)) }

// runsAsFormula reports whether a spreadsheet would evaluate name, or would once the
// apostrophes in front of it were gone.
func runsAsFormula(name []byte) bool {
	name = bytes.TrimLeft(name, "' \n")
	if len(name) > 1 && name[0] == '-' && len(bytes.Trim(name[1:], "0123456789")) == 0 {
		return false
	}
	return len(name) > 0 && strings.IndexByte("=+-@\t\r", name[0]) >= 0
}

// table writes delimited rows. Like bufio.Writer, it reports a fault when it is flushed.
type table struct {
	*bufio.Writer
	delimiter byte
	row, name []byte
}

func newTable(w io.Writer, format string, header ...string) *table {
	t := &table{Writer: bufio.NewWriterSize(w, 64<<10), delimiter: '\t'}
	if format == CSV {
		t.delimiter = ','
	}
	for _, word := range header {
		t.word(word)
	}
	t.endRow()
	return t
}

func (t *table) word(word string) { t.row = append(append(t.row, word...), t.delimiter) }
func (t *table) number(x float64) { t.row = append(AppendNumber(t.row, x), t.delimiter) }

func (t *table) vertex(d *names.Dictionary, v int32) {
	t.name = d.Append(append(t.name[:0], '\''), v)
	name := t.name[1:]
	if t.delimiter == ',' && runsAsFormula(name) {
		name = t.name
	}
	t.row = append(text.AppendField(t.row, name, t.delimiter), t.delimiter)
}

func (t *table) endRow() {
	t.row[len(t.row)-1] = '\n'
	_, _ = t.Write(t.row)
	t.row = t.row[:0]
}

// writeRecords writes JSON Lines or Parquet.
func writeRecords[T graph.NamedEdge | unmatched](w io.Writer, format string, records []T) error {
	switch format {
	case Parquet:
		return parquet.Write(w, records, parquet.Compression(&parquet.Snappy))
	case JSONLines:
		buffered := bufio.NewWriter(w)
		encoder := json.NewEncoder(buffered)
		encoder.SetEscapeHTML(false)
		for _, record := range records {
			if err := encoder.Encode(record); err != nil {
				return err
			}
		}
		return buffered.Flush()
	}
	return fmt.Errorf("the format %q is not tsv, csv, jsonl or parquet", format)
}

// Named returns a matched edge in the input's names, with a left vertex first.
func Named(d *names.Dictionary, e graph.Edge) graph.NamedEdge {
	e = leftFirst(d, e)
	return graph.NamedEdge{Source: d.Name(e.U), Target: d.Name(e.V), Weight: e.W}
}

func leftFirst(d *names.Dictionary, e graph.Edge) graph.Edge {
	if d.Sides[e.U] == names.Right {
		e.U, e.V = e.V, e.U
	}
	return e
}

// WritePairs writes a matching.
func WritePairs(w io.Writer, format string, d *names.Dictionary, m graph.Matching) error {
	if format != TSV && format != CSV {
		var pairs []graph.NamedEdge
		for e := range m.Edges() {
			pairs = append(pairs, Named(d, e))
		}
		return writeRecords(w, format, pairs)
	}
	t := newTable(w, format, "source", "target", "weight")
	for e := range m.Edges() {
		e = leftFirst(d, e)
		t.vertex(d, e.U)
		t.vertex(d, e.V)
		t.number(e.W)
		t.endRow()
	}
	return t.Flush()
}

// The kinds of row in a certificate. The first three also label unmatched vertices.
const (
	KindVertex = "vertex"
	KindLeft   = "left"
	KindRight  = "right"
	KindSet    = "set"
)

// Kind returns how files label a vertex of the given side.
func Kind(side names.Side, bipartite bool) string {
	switch {
	case !bipartite:
		return KindVertex
	case side == names.Left:
		return KindLeft
	}
	return KindRight
}

type unmatched struct {
	Name string `json:"name" parquet:"name"`
	Kind string `json:"kind" parquet:"kind"`
}

// WriteUnmatched writes the vertices that have no mate.
func WriteUnmatched(w io.Writer, format string, d *names.Dictionary, m graph.Matching, bipartite bool) error {
	if format != TSV && format != CSV {
		var rows []unmatched
		for v, mate := range m.Mate {
			if mate == graph.Free {
				rows = append(rows, unmatched{d.Name(int32(v)), Kind(d.Sides[v], bipartite)})
			}
		}
		return writeRecords(w, format, rows)
	}
	t := newTable(w, format, "name", "kind")
	for v, mate := range m.Mate {
		if mate == graph.Free {
			t.vertex(d, int32(v))
			t.word(Kind(d.Sides[v], bipartite))
			t.endRow()
		}
	}
	return t.Flush()
}

var certificateHeader = []string{"kind", "name", "value", "parent"}

// WriteCertificate writes a certificate as TSV. It leaves out the vertices that have no price
// and lie in no set.
func WriteCertificate(w io.Writer, d *names.Dictionary, c dual.Certificate, bipartite bool) error {
	t := newTable(w, TSV, certificateHeader...)
	setName := func(set int32) string {
		if set == dual.NoSet {
			return ""
		}
		return "s" + strconv.Itoa(int(set)+1)
	}
	for v, price := range c.Price {
		home := dual.NoSet
		if len(c.Home) > 0 {
			home = c.Home[v]
		}
		if price > 0 || home != dual.NoSet {
			t.word(Kind(d.Sides[v], bipartite))
			t.vertex(d, int32(v))
			t.number(price)
			t.word(setName(home))
			t.endRow()
		}
	}
	for set, value := range c.Value {
		t.word(KindSet)
		t.word(setName(int32(set)))
		t.number(value)
		t.word(setName(c.Parent[set]))
		t.endRow()
	}
	return t.Flush()
}
