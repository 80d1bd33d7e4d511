// Package results writes pairs, unmatched vertices and certificates, and reads them back.
package results

import (
	"bufio"
	"bytes"
	"io"
	"math"
	"path"
	"strconv"
	"strings"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/text"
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
		return writeRecords(w, format, m.Edges(), func(e graph.Edge) graph.NamedEdge { return Named(d, e) })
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
	KindPair   = "pair"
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
	free := func(yield func(int32) bool) {
		for v, mate := range m.Mate {
			if mate == graph.Free && !yield(int32(v)) {
				return
			}
		}
	}
	if format != TSV && format != CSV {
		return writeRecords(w, format, free, func(v int32) unmatched { return unmatched{d.Name(v), Kind(d.Sides[v], bipartite)} })
	}

	t := newTable(w, format, "name", "kind")
	for v := range free {
		t.vertex(d, v)
		t.word(Kind(d.Sides[v], bipartite))
		t.endRow()
	}
	return t.Flush()
}
