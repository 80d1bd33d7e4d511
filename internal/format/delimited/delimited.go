// Package delimited reads tables of text: CSV, TSV, edge lists such as SNAP's and KONECT's,
// and matrices.
package delimited

import (
	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/grid"
)

// Name is what a layout calls this format.
const Name = "delimited"

// Format reads delimited text. A graph in it has more dialects than another table: comments, lines
// of counts, and a header that only its rows give away.
var Format = format.Format{
	Name:    Name,
	Aliases: []string{"csv", "tsv", "edgelist", "snap", "konect", grid.Name},
	Columns: true,
	Detect:  detect,
	Sample:  sampleTable,
	Rows:    tableRows,
	Inspect: inspect,
	Read:    read,
}

// detect takes any text that no other format claims, and any for which options describe a table.
func detect(h *format.Head) (format.Evidence, error) {
	o := h.Options
	if o.Source != "" || o.Target != "" || o.Delimiter != "" || o.Header != "" {
		return format.Requested, nil
	}
	return format.Possible, nil
}

func read(section format.Section, out *format.Sink) error {
	if out.Layout.Grid != nil {
		return grid.Read(matrixRows, section, out)
	}
	return readEdges(section, out)
}
