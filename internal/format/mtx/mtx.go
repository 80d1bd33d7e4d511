// Package mtx reads Matrix Market files, in coordinate and array storage.
package mtx

import "example.com/augmatch/internal/format"

// Name is what a layout calls this format.
const Name = "mtx"

// Format reads Matrix Market files.
var Format = format.Format{
	Name:    Name,
	Detect:  detect,
	Inspect: inspect,
	Read:    format.ByLines(readRows),
}

// detect looks for the banner, or else the extension.
func detect(h *format.Head) (format.Evidence, error) {
	first, _ := h.Sample.First()
	switch {
	case isBanner(first.Text):
		return format.Signature, nil
	case h.Extension() == ".mtx":
		return format.Likely, nil // without a banner, its size line would pass for an edge
	}
	return format.None, nil
}

// inspect reads the banner and the size line.
func inspect(h *format.Head, l *format.Layout) error {
	if err := readHeader(l, h.Sample); err != nil {
		return err
	}

	// A sparse square matrix is mostly a directed graph, and a dense one mostly a table of costs.
	m := &l.Matrix
	isDense := float64(l.Declared) >= 0.9*float64(m.Rows)*float64(m.Rows)
	m.Checked = !l.Bipartite && m.Symmetry == "general" && (isDense || h.Options.AllowInfinity)
	return nil
}
