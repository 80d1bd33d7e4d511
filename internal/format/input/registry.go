package input

import (
	"bytes"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/delimited"
	"example.com/augmatch/internal/format/dimacs"
	"example.com/augmatch/internal/format/graphml"
	"example.com/augmatch/internal/format/jsonl"
	"example.com/augmatch/internal/format/metis"
	"example.com/augmatch/internal/format/mtx"
	"example.com/augmatch/internal/format/networkx"
	"example.com/augmatch/internal/format/numpy"
	"example.com/augmatch/internal/format/parquet"
	"example.com/augmatch/internal/format/spool"
)

// registry lists every format. Between equal evidence the earlier one wins.
var registry = []*format.Format{
	&spool.Format,
	&delimited.Format,
	&mtx.Format,
	&dimacs.Format,
	&metis.Format,
	&parquet.Format,
	&jsonl.Format,
	&networkx.Format,
	&graphml.Format,
	&numpy.Dense,
	&numpy.Sparse,
}

// choicesOf returns the values of --format that name a format. The options describe the user's
// files, and a spool is not one.
func choicesOf(f *format.Format) []string {
	if f.Name == spool.Name {
		return nil
	}
	return append([]string{f.Name}, f.Aliases...)
}

func formatChoices() []string {
	var all []string
	for _, f := range registry {
		all = append(all, choicesOf(f)...)
	}
	return all
}

// formatOf returns the format that made a layout.
func formatOf(l *Layout) (*format.Format, error) {
	for _, f := range registry {
		if f.Name == l.Format {
			return f, nil
		}
	}
	return nil, l.Fault(0, "the format %q is unknown", l.Format)
}

func hasMagic(f *format.Format, head []byte) bool {
	return f.IsBinary() && bytes.HasPrefix(head, []byte(f.Magic))
}

// isBinary reports whether a file starts as some binary format does.
func isBinary(head []byte) bool {
	return slices.ContainsFunc(registry, func(f *format.Format) bool { return hasMagic(f, head) })
}
