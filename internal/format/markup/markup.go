// Package markup reads XML in bounded memory.
package markup

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
)

// The decoder holds a whole token, and every open element.
const (
	LongestToken = 4 << 20
	deepest      = 100
)

var errLimit = errors.New("the XML is beyond the limits of 4 MiB for a tag or text, and 100 levels")

// Reader is a decoder that keeps to the limits.
type Reader struct {
	Decoder *xml.Decoder
	Depth   int // the elements that are open

	source *io.LimitedReader
}

// NewReader starts to read a document.
func NewReader(content io.Reader) *Reader {
	source := &io.LimitedReader{R: content}
	return &Reader{Decoder: xml.NewDecoder(source), source: source}
}

// Token returns the next token, or io.EOF after the last.
func (r *Reader) Token() (xml.Token, error) {
	r.source.N = LongestToken
	token, err := r.Decoder.Token()
	switch token.(type) {
	case xml.StartElement:
		r.Depth++
	case xml.EndElement:
		r.Depth--
	}

	switch {
	case r.source.N == 0 || r.Depth > deepest:
		return nil, errLimit
	case err != nil && !errors.Is(err, io.EOF):
		return nil, fmt.Errorf("the XML is damaged or cut short: %.200s", err.Error())
	}
	return token, err
}

// Attribute returns the value of an element's attribute, or "".
func Attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
