// Package results writes pairs, unmatched vertices and certificates, and reads them back.
package results

import (
	"bytes"
	"io"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/kernel/digits"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/store/names"
)

// The formats of pairs and of unmatched vertices.
const (
	TSV       = "tsv"
	CSV       = "csv"
	JSONLines = "jsonl"
	Parquet   = "parquet"
	Workbook  = "xlsx"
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
	case ".xlsx":
		return Workbook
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

// WritePairs writes the pairs, each with what is carried from its row.
func WritePairs(w io.Writer, format string, d *names.Dictionary, pairs Pairs, carried input.Carried) error {
	if format != TSV && format != CSV {
		return pairRecords(format, d, pairs, carried).write(w, format)
	}
	if carried.Headers != nil {
		pairs = Pairs{List: slices.AppendSeq(make([]graph.Edge, 0, carried.Len()), pairs.All())} // so that a pair's place is that of its row
	}

	t := newWriter(w, format, pairHeader(carried)...)
	t.write(pairs.places(), func(r *rows, place int) {
		if mates := pairs.Matching.Mate; place%prefetch.Step == 0 && place < len(mates) {
			fetchNames(d, mates, place)
		}
		if e, isPair := pairs.at(place); isPair {
			e = leftFirst(d, e)
			r.vertex(d, e.U)
			r.vertex(d, e.V)
			r.number(e.W)
			for _, v := range carried.Row(place, &r.carried) {
				r.cell(&v.Cell)
			}
			r.endRow()
		}
	})
	return t.err
}

// fetchNames starts to fetch the names of the pairs that come soon after a place.
func fetchNames(d *names.Dictionary, mates []int32, place int) {
	var sources, targets [prefetch.Step]int32
	count := 0
	first := min(len(mates), place+8*prefetch.Step)
	for v := first; v < min(len(mates), first+prefetch.Step); v++ {
		sources[count], targets[count] = int32(v), mates[v]
		count += int(sieve.Bit(int32(v) < mates[v]))
	}
	d.Fetch(sources[:count])
	d.Fetch(targets[:count])
}

// The kinds of row in a certificate. The first three also label unmatched vertices.
const (
	KindVertex = "vertex"
	KindLeft   = "left"
	KindRight  = "right"
	KindSet    = "set"
	KindPair   = "pair"
	KindKeep   = "keep"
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

// WriteUnmatched writes the vertices that could be in more pairs. With capacities, which may be
// nil, a third column says in how many.
func WriteUnmatched(w io.Writer, format string, d *names.Dictionary, pairs Pairs, capacity []int32, bipartite bool) error {
	room := pairs.Room(d.Len(), capacity)
	kind := func(v int32) string { return Kind(d.Sides[v], bipartite) }
	header := []string{"name", "kind", "seats"}
	if capacity == nil {
		header = header[:2]
	}

	if format != TSV && format != CSV {
		columns := []column{textColumn("name"), textColumn("kind"), {name: "seats", kind: parquet.Int32Type}}
		return records{columns[:len(header)], func(yield func([]table.Value) bool) {
			row := make([]table.Value, len(columns))
			for v, seats := range room {
				if seats <= 0 {
					continue
				}
				setName(&row[0], d, int32(v))
				row[1].SetText([]byte(kind(int32(v))))
				row[2].Cell = table.IntCell(int64(seats), 32)
				if !yield(row[:len(header)]) {
					return
				}
			}
		}}.write(w, format)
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
