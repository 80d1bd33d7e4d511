// Package results writes pairs, unmatched vertices and certificates, and reads them back. It also
// reads tables of capacities, which have the form of the unmatched vertices.
package results

import (
	"bytes"
	"io"
	"math"
	"path"
	"strconv"
	"strings"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/digits"
	"example.com/augmatch/internal/kernel/prefetch"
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
	case size < 1<<53 && x == float64(int64(x)):
		return digits.AppendInt(to, int64(x))
	case size >= 1e-6 && size < 1e21:
		return digits.AppendDecimal(to, x)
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

// WritePairs writes the pairs.
func WritePairs(w io.Writer, format string, d *names.Dictionary, pairs Pairs) error {
	if format != TSV && format != CSV {
		return writeRecords(w, format, pairs.All(), func(e graph.Edge) graph.NamedEdge { return Named(d, e) })
	}

	t := newWriter(w, format, "source", "target", "weight")
	t.write(pairs.places(), func(r *rows, place int) {
		if mates := pairs.Matching.Mate; place%prefetch.Step == 0 && place < len(mates) {
			d.Fetch(prefetch.Ahead(mates, place))
		}
		if e, isPair := pairs.at(place); isPair {
			e = leftFirst(d, e)
			r.vertex(d, e.U)
			r.vertex(d, e.V)
			r.number(e.W)
			r.endRow()
		}
	})
	return t.err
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

type unfilled struct {
	Name  string `json:"name" parquet:"name"`
	Kind  string `json:"kind" parquet:"kind"`
	Seats int32  `json:"seats" parquet:"seats"`
}

// WriteUnmatched writes the vertices that could be in more pairs. With capacities, which may be
// nil, a third column says in how many.
func WriteUnmatched(w io.Writer, format string, d *names.Dictionary, pairs Pairs, capacity []int32, bipartite bool) error {
	room := pairs.Room(d.Len(), capacity)
	kind := func(v int32) string { return Kind(d.Sides[v], bipartite) }
	withRoom := func(yield func(int32) bool) {
		for v, seats := range room {
			if seats > 0 && !yield(int32(v)) {
				return
			}
		}
	}

	header := []string{"name", "kind"}
	switch isText := format == TSV || format == CSV; {
	case !isText && capacity == nil:
		return writeRecords(w, format, withRoom, func(v int32) unmatched { return unmatched{d.Name(v), kind(v)} })
	case !isText:
		return writeRecords(w, format, withRoom, func(v int32) unfilled { return unfilled{d.Name(v), kind(v), room[v]} })
	case capacity != nil:
		header = append(header, "seats")
	}

	t := newWriter(w, format, header...)
	t.write(len(room), func(r *rows, v int) {
		if room[v] == 0 {
			return
		}
		r.vertex(d, int32(v))
		r.word(kind(int32(v)))
		if capacity != nil {
			r.count(room[v])
		}
		r.endRow()
	})
	return t.err
}
