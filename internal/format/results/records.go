package results

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/store/names"
)

// records is a table to be written in a format whose cells have types.
type records struct {
	columns []column
	rows    iter.Seq[[]table.Value] // a row is valid until the next
}

type column struct {
	name    string
	kind    parquet.Type // only Parquet needs it
	carried bool         // it may have blanks
}

func (r records) write(w io.Writer, format string) error {
	switch format {
	case Parquet:
		return r.writeParquet(w)
	case JSONLines:
		return r.writeJSONLines(w)
	case Workbook:
		return r.writeWorkbook(w)
	}
	return fmt.Errorf("the format %q is not tsv, csv, jsonl, parquet or xlsx", format)
}

func textColumn(name string) column { return column{name: name, kind: parquet.String().Type()} }

func setName(v *table.Value, d *names.Dictionary, vertex int32) {
	v.SetText(d.Append(v.Text[:0], vertex))
}

// pairHeader gives a carried column another name if its own is taken.
func pairHeader(carried input.Carried) []string {
	header := []string{"source", "target", "weight"}
	for _, name := range carried.Headers {
		for slices.ContainsFunc(header, func(taken string) bool { return strings.EqualFold(taken, name) }) {
			name = "input_" + name
		}
		header = append(header, name)
	}
	return header
}

func pairRecords(format string, d *names.Dictionary, pairs Pairs, carried input.Carried) records {
	header := pairHeader(carried)
	columns := []column{textColumn(header[0]), textColumn(header[1]), {name: header[2], kind: parquet.DoubleType}}
	kinds := make([]parquet.Type, len(carried.Headers))
	if format == Parquet { // finding them reads every carried row
		kinds = typesOf(carried)
	}
	for i, kind := range kinds {
		columns = append(columns, column{header[3+i], kind, true})
	}

	return records{columns, func(yield func([]table.Value) bool) {
		row := make([]table.Value, len(columns))
		var room input.CarriedRow
		place := 0
		for e := range pairs.All() {
			e = leftFirst(d, e)
			setName(&row[0], d, e.U)
			setName(&row[1], d, e.V)
			row[2].Cell = table.FloatCell(e.W, 64)
			copy(row[3:], carried.Row(place, &room))
			if !yield(row) {
				return
			}
			place++
		}
	}}
}

func (r records) writeJSONLines(w io.Writer) error {
	var quoted bytes.Buffer
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	appendString := func(to []byte, text string) []byte {
		quoted.Reset()
		_ = encoder.Encode(text) // any string can be encoded, and memory takes it
		return append(to, bytes.TrimSpace(quoted.Bytes())...)
	}

	keys := make([][]byte, len(r.columns))
	for i, c := range r.columns {
		keys[i] = append(appendString([]byte{','}, c.name), ':')
	}

	buffered := bufio.NewWriter(w)
	var line []byte
	for row := range r.rows {
		line = line[:0]
		for i := range row {
			line = append(line, keys[i]...)
			switch v := &row[i]; {
			case v.Kind == table.Blank || v.Kind == table.Number && math.IsNaN(v.Value):
				line = append(line, "null"...)
			case v.Kind == table.Number && !r.columns[i].carried:
				line = AppendNumber(line, v.Value)
			case v.Kind == table.Number && json.Valid(v.AppendPlain(nil)):
				line = v.AppendPlain(line)
			default:
				line = appendString(line, v.String())
			}
		}
		line[0] = '{'
		if _, err := buffered.Write(append(line, "}\n"...)); err != nil {
			return err
		}
	}
	return buffered.Flush()
}
