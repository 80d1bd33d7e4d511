package unpack

import (
	"bytes"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// Transcode turns the rest of the content from the named encoding into UTF-8. Without a name
// it does nothing.
func (c *Content) Transcode(encoding string) {
	named, err := htmlindex.Get(encoding)
	if err != nil || named == unicode.UTF8 {
		return
	}
	c.Convert(named.NewDecoder().Reader)
}

// WideEncoding recognizes UTF-16 by its mark, or by the zero half of each ASCII character.
// It returns "" for any other text.
func WideEncoding(head []byte) string {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe")) || zeros[1] > len(head)/8 && zeros[0] <= zeros[1]/8:
		return "utf-16le"
	case bytes.HasPrefix(head, []byte("\xfe\xff")) || zeros[0] > len(head)/8 && zeros[1] <= zeros[0]/8:
		return "utf-16be"
	}
	return ""
}
