package graphml

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/markup"
)

const mostKeys = 1000

// graphDepth is the depth inside a graph that is not nested in another.
const graphDepth = 2

// document walks the elements of an XML document.
type document struct{ *markup.Reader }

func newDocument(content io.Reader, o format.Options) *document {
	d := &document{markup.NewReader(content)}
	d.Decoder.CharsetReader = func(name string, source io.Reader) (io.Reader, error) {
		if o.Encoding != "" || strings.HasPrefix(strings.ToLower(name), "utf") {
			return source, nil // it has been turned into UTF-8 already
		}
		encoding, err := htmlindex.Get(name)
		if err != nil {
			return nil, err
		}
		return encoding.NewDecoder().Reader(source), nil
	}
	return d
}

func (d *document) line() int64 {
	line, _ := d.Decoder.InputPos()
	return int64(line)
}

// nextWithin returns the next element, unless the depth first falls to the given one.
func (d *document) nextWithin(depth int) (xml.StartElement, bool, error) {
	for d.Depth > depth {
		token, err := d.Token()
		if element, ok := token.(xml.StartElement); ok || err != nil {
			return element, ok, err
		}
	}
	return xml.StartElement{}, false, nil
}

// text reads to the end of the element that was just opened, and returns its own text.
func (d *document) text() (string, error) {
	var content []byte
	for depth := d.Depth; d.Depth >= depth; {
		token, err := d.Token()
		if err != nil {
			return "", err
		}
		if piece, ok := token.(xml.CharData); ok && d.Depth == depth && len(content) < markup.LongestToken {
			content = append(content, piece...)
		}
	}
	return string(bytes.TrimSpace(content)), nil
}

// eachChild reads to the end of the element that was just opened.
func (d *document) eachChild(visit func(child xml.StartElement, content string)) error {
	for depth := d.Depth; ; {
		child, ok, err := d.nextWithin(depth - 1)
		if !ok {
			return err
		}
		content, err := d.text()
		if err != nil {
			return err
		}
		visit(child, content)
	}
}

// root opens the root element.
func (d *document) root() error {
	element, ok, err := d.nextWithin(-1)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if !ok || element.Name.Local != "graphml" {
		return errors.New("this is not GraphML: its root element is missing")
	}
	return nil
}

// end checks that no element follows the root.
func (d *document) end() error {
	_, ok, err := d.nextWithin(-1)
	switch {
	case ok:
		return errors.New("a second document starts here; keep one in a file")
	case errors.Is(err, io.EOF):
		return nil
	}
	return err
}

// key declares an attribute of edges.
type key struct{ id, name, kind, fallback string }

// example returns a value of the key's type.
func (k key) example() string {
	if slices.Contains([]string{"int", "integer", "long", "float", "double"}, k.kind) {
		return "2"
	}
	return "text"
}

// keys reads up to the start of the graph, and returns the attributes that edges may have.
func (d *document) keys() ([]key, error) {
	if err := d.root(); err != nil {
		return nil, err
	}

	var keys []key
	for len(keys) <= mostKeys {
		element, ok, err := d.nextWithin(0)
		if !ok {
			return nil, cmp.Or(err, errors.New("the GraphML holds no graph"))
		}
		if element.Name.Local == "graph" {
			return keys, nil
		}

		k := key{id: markup.Attribute(element, "id"), kind: markup.Attribute(element, "attr.type")}
		k.name = cmp.Or(markup.Attribute(element, "attr.name"), k.id)
		err = d.eachChild(func(child xml.StartElement, content string) {
			if child.Name.Local == "default" {
				k.fallback = content
			}
		})
		if err != nil {
			return nil, err
		}

		if domain := markup.Attribute(element, "for"); element.Name.Local == "key" && (domain == "edge" || domain == "all" || domain == "") {
			keys = append(keys, k)
		}
	}
	return nil, errors.New("the GraphML declares more than 1,000 keys for edges, which is the limit")
}
