// Package networkx reads the edge lists that NetworkX writes by default: two names and a Python
// dictionary, as in a b {'weight': 5}.
package networkx

import (
	"bytes"
	"errors"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/keyed"
	"example.com/augmatch/internal/format/text"
)

// Name is what a layout calls this format.
const Name = "networkx"

// Format reads NetworkX's edge lists.
var Format = format.Format{
	Name:    Name,
	Columns: true,
	Detect:  detect,
	Inspect: inspect,
	Read:    read,
}

var syntax = keyed.Syntax{Leading: []string{"source", "target"}, IsRow: isRow, Parse: appendEdge}

// isRow tells a comment from an edge whose source starts like one.
func isRow(line []byte) bool {
	return len(line) > 0 && (!text.IsComment(line) || len(line) > 1 && line[1] != ' ' && line[len(line)-1] == '}')
}

// detect looks for a dictionary at the end of the first row. An option that describes a table
// overrules it, unless it only says where the ends are.
func detect(h *format.Head) (format.Evidence, error) {
	evidence := format.Likely
	if o := h.Options; o.Source+o.Target != "" && edgelist.KeepsEnds(o.Reading) && o.Delimiter+o.Header == "" {
		evidence = format.Signature
	}
	for l := range h.Sample.Lines() {
		if !isRow(l.Text) {
			continue
		}

		// Names with spaces are for the reader to refuse, but more columns make a table.
		_, err := appendEdge(nil, l.Text)
		names, _, _ := bytes.Cut(l.Text, []byte("{"))
		if err == nil || errors.Is(err, errNames) && !bytes.ContainsAny(names, ",;|\t") {
			return evidence, nil
		}
		break
	}
	return format.None, nil
}

// inspect chooses the weight among the attributes of the first rows.
func inspect(h *format.Head, l *format.Layout) error {
	sample, err := syntax.Sample(h, l)
	if err != nil {
		return err
	}
	sample.Kind = "NetworkX edge list"
	sample.FixedEnds = true
	sample.Worded = h.Scale.Translate(sample.Rows)
	return format.At(l.Name, 0, edgelist.Assign(l, sample, h.Options))
}

func read(section format.Section, out *format.Sink) error {
	return edgelist.Read(syntax.Rows, section, out)
}
