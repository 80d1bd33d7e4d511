// Package foreign recognizes the formats that are not read, so that a refusal can name the
// format and a way to convert it.
package foreign

import (
	"bytes"
	"errors"
	"strings"

	"example.com/augmatch/internal/format"
)

// containers names the containers that people try by mistake.
var containers = []struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive or an Excel workbook: extract it, or save it as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook: save it as CSV"},
	{"\xfd7zXZ\x00", "packed with xz: unpack it, or use gzip, zstd or bzip2"},
	{"\xff\xfe\x00\x00", "UTF-32 text: save it as UTF-8"},
}

// documents names the kinds of text that would otherwise pass for a table.
var documents = []struct {
	starts func(line string) bool
	advice string
}{
	{startsXMLOrJSON, "XML and JSON documents are not read; write one edge a line, as CSV or JSON Lines"},
}

func startsXMLOrJSON(line string) bool {
	return strings.HasPrefix(line, "<?xml") || line == "[" || line == "{" || strings.HasPrefix(line, `[{"`)
}

// RefuseBytes returns an error if a file's first bytes are those of a format that is not read.
func RefuseBytes(head []byte) error {
	for _, kind := range containers {
		if bytes.HasPrefix(head, []byte(kind.magic)) {
			return errors.New("this is " + kind.advice)
		}
	}
	return nil
}

// RefuseText returns an error if a file's first line is that of a format that is not read.
func RefuseText(h *format.Head) error {
	first, _ := h.Sample.First()
	for _, kind := range documents {
		if kind.starts(string(first.Text)) {
			return format.At(h.Name, first.Number, errors.New(kind.advice))
		}
	}
	return nil
}
