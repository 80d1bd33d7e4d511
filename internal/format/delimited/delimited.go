// Package delimited reads tables of text: CSV, TSV, edge lists such as SNAP's and KONECT's,
// and matrices.
package delimited

import (
	"context"

	"example.com/augmatch/internal/format"
)

// Name is what a layout calls this format.
const Name = "delimited"

// Matrix is the --format of a table of weights, rows against columns.
const Matrix = "matrix"

// Format reads delimited text.
type Format struct{}

// Detect takes any text that no other format claims, and any for which options describe a table.
func (Format) Detect(h *format.Head) (format.Evidence, error) {
	o := h.Options
	if o.Source != "" || o.Target != "" || o.Delimiter != "" || o.Header != "" {
		return format.Requested, nil
	}
	return format.Possible, nil
}

// Inspect finds the delimiter, the header, the columns and the notation.
func (Format) Inspect(_ context.Context, h *format.Head, l *format.Layout) error {
	return inspect(l, h)
}

// Read implements format.Format.
func (Format) Read(_ context.Context, section format.Section, out *format.Sink) error {
	if out.Layout.Grid != nil {
		return out.Scan(section, readMatrix)
	}
	return out.Scan(section, readRows)
}
