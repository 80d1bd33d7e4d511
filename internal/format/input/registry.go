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

// entry is a format and what must be known of it before it is asked anything.
type entry struct {
	format.Format
	name    string   // in layouts and, unless it is the spool's, as a value of --format
	aliases []string // other values of --format
	magic   string   // how a binary format starts; empty for text
	columns bool     // --source, --target and --weight apply
	seeks   bool     // it reads the file out of order, by ranges
}

// registry lists every format. Between equal evidence the earlier one wins.
var registry = []entry{
	{Format: spool.Format{}, name: spool.Name, magic: spool.Magic},
	{Format: delimited.Format{}, name: delimited.Name, columns: true, aliases: []string{"csv", "tsv", "edgelist", "snap", "konect", delimited.Matrix}},
	{Format: mtx.Format{}, name: mtx.Name},
	{Format: dimacs.Format{}, name: dimacs.Name},
	{Format: metis.Format{}, name: metis.Name},
	{Format: parquet.Format{}, name: parquet.Name, columns: true, magic: parquet.Magic, seeks: true},
	{Format: jsonl.Format{}, name: jsonl.Name, columns: true},
	{Format: networkx.Format{}, name: networkx.Name, columns: true},
	{Format: graphml.Format{}, name: graphml.Name, columns: true},
	{Format: numpy.Dense{}, name: numpy.DenseName, magic: numpy.Magic},
	{Format: numpy.Sparse{}, name: numpy.SparseName, magic: "PK\x03\x04", seeks: true},
}

func (e entry) isBinary() bool { return e.magic != "" }

// choices returns the values of --format that name this format.
func (e entry) choices() []string {
	if e.name == spool.Name {
		return nil
	}
	return append([]string{e.name}, e.aliases...)
}

func formatChoices() []string {
	var all []string
	for _, e := range registry {
		all = append(all, e.choices()...)
	}
	return all
}

// formatOf returns the format that made a layout.
func formatOf(l *Layout) (entry, error) {
	for _, e := range registry {
		if e.name == l.Format {
			return e, nil
		}
	}
	return entry{}, l.Fault(0, "the format %q is unknown", l.Format)
}

// isBinary reports whether a file starts as some binary format does.
func isBinary(head []byte) bool {
	return slices.ContainsFunc(registry, func(e entry) bool {
		// Text may start with PAR1, but not go on with the first byte of a page.
		return e.isBinary() && bytes.HasPrefix(head, []byte(e.magic)) && (e.name != parquet.Name || bytes.IndexByte(head, 0x15) == len(e.magic))
	})
}
