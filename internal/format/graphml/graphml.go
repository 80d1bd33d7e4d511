// Package graphml reads GraphML, one element at a time.
package graphml

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/markup"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
)

// Name is what a layout calls this format.
const Name = "graphml"

// Format reads GraphML.
var Format = format.Format{
	Name:    Name,
	Columns: true,
	Detect:  detect,
	Inspect: inspect,
	Read:    read,
}

// detect looks for the root element.
func detect(h *format.Head) (format.Evidence, error) {
	if first, ok := h.Sample.First(); !ok || first.Text[0] != '<' {
		return format.None, nil
	}
	if newDocument(bytes.NewReader(h.Sample.Data), h.Options).root() != nil {
		return format.None, nil //nolint:nilerr // any other text is for another format to judge
	}
	return format.Signature, nil
}

// inspect chooses the weight among the attributes that are declared for edges.
func inspect(h *format.Head, l *format.Layout) error {
	section, _, err := h.Reread(l)
	if err != nil {
		return err
	}

	d := newDocument(section.Content, h.Options)
	keys, err := d.keys()
	if err != nil {
		return format.At(l.Name, d.line(), err)
	}

	// The edges may follow millions of nodes, so a row of the declared types stands in for them.
	names := []string{"source", "target"}
	row := []string{"a", "b"}
	for _, k := range keys {
		if !slices.Contains(names[2:], k.name) {
			names = append(names, k.name)
			row = append(row, k.example())
		}
	}

	l.Splittable = false
	l.Table.Keys = names
	sample := table.Sample{Kind: "GraphML", Header: names, Rows: [][]string{row}, Width: len(names), FixedEnds: true}
	return format.At(l.Name, 0, edgelist.Assign(l, sample, h.Options))
}

func read(section format.Section, out *format.Sink) error {
	d := newDocument(section.Content, out.Options)
	err := readGraph(d, out)
	return format.At(out.Layout.Name, d.line(), err)
}

// weightKeys is how the edges give their weight. NetworkX declares a key for each type that occurs.
type weightKeys struct {
	ids      []string
	fallback string
}

func readGraph(d *document, out *format.Sink) error {
	keys, err := d.keys()
	if err != nil {
		return err
	}

	var weight weightKeys
	for _, k := range keys {
		if t := &out.Layout.Table; out.Layout.Weighted && k.name == t.Keys[t.Weight] {
			weight.ids = append(weight.ids, k.id)
			weight.fallback = cmp.Or(weight.fallback, k.fallback)
		}
	}

	for {
		element, ok, err := d.nextWithin(0)
		if err != nil || !ok {
			return cmp.Or(err, d.end())
		}

		switch element.Name.Local {
		case "node":
			err = addNode(out, element)
		case "edge":
			err = addEdge(d, out, element, weight)
		case "data", "desc":
			_, err = d.text()
		case "hyperedge":
			err = errors.New("a hyperedge cannot be matched")
		case "graph":
			if d.Depth == graphDepth {
				err = errors.New("this is a second graph; keep one in a file")
			}
		}
		if err != nil {
			return err
		}
	}
}

func addNode(out *format.Sink, element xml.StartElement) error {
	if out.Layout.Bipartite {
		return nil // only an edge shows a node's side
	}
	v, err := out.Token([]byte(markup.Attribute(element, "id")), "node's id")
	if err != nil {
		return err
	}
	return out.AddVertex(v)
}

func addEdge(d *document, out *format.Sink, edge xml.StartElement, weight weightKeys) error {
	value := weight.fallback
	err := d.eachChild(func(child xml.StartElement, content string) {
		if child.Name.Local == "data" && slices.Contains(weight.ids, markup.Attribute(child, "key")) {
			value = content
		}
	})
	if err != nil {
		return err
	}

	w := 1.0
	if out.Layout.Weighted {
		w, err = out.Weight([]byte(value), number.LikelyPoint)
		if err != nil {
			return err
		}
	}
	return out.AddNamed([]byte(markup.Attribute(edge, "source")), []byte(markup.Attribute(edge, "target")), w)
}
