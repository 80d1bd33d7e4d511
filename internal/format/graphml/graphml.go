// Package graphml reads GraphML, one element at a time.
package graphml

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"io"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/columns"
	"example.com/augmatch/internal/format/number"
)

// Name is what a layout calls this format.
const Name = "graphml"

// Format reads GraphML.
type Format struct{}

// Detect looks for the root element.
func (Format) Detect(h *format.Head) (format.Evidence, error) {
	if first, ok := h.Sample.First(); !ok || first.Text[0] != '<' {
		return format.None, nil
	}
	if newDocument(bytes.NewReader(h.Sample.Data), h.Options).root() != nil {
		return format.None, nil //nolint:nilerr // any other text is for another format to judge
	}
	return format.Signature, nil
}

// Inspect chooses the weight among the attributes that are declared for edges.
func (Format) Inspect(_ context.Context, h *format.Head, l *format.Layout) (err error) {
	var content io.Reader = bytes.NewReader(h.Sample.Data)
	if !h.Sample.Whole && h.Reopen != nil {
		content, err = h.Reopen()
		if err != nil {
			return err
		}
	}

	d := newDocument(content, h.Options)
	keys, err := d.keys()
	if err != nil {
		return format.At(l.Name, d.line(), err)
	}

	// The edges may follow millions of nodes, so a row of the declared types stands in for them.
	var names []string
	row := []string{"a", "b"}
	for _, k := range keys {
		if !slices.Contains(names, k.name) {
			names = append(names, k.name)
			row = append(row, k.example())
		}
	}

	l.Splittable = false
	return format.At(l.Name, 0, columns.AssignAttribute(l, "GraphML", names, [][]string{row}, h.Options))
}

// Read implements format.Format.
func (Format) Read(_ context.Context, section format.Section, out *format.Sink) error {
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
	v, err := out.Token([]byte(attribute(element, "id")), "node's id")
	if err != nil {
		return err
	}
	return out.AddVertex(v)
}

func addEdge(d *document, out *format.Sink, edge xml.StartElement, weight weightKeys) error {
	value := weight.fallback
	err := d.eachChild(func(child xml.StartElement, content string) {
		if child.Name.Local == "data" && slices.Contains(weight.ids, attribute(child, "key")) {
			value = content
		}
	})
	if err != nil {
		return err
	}
	return out.AddRow([]byte(attribute(edge, "source")), []byte(attribute(edge, "target")), []byte(value), number.LikelyPoint)
}
