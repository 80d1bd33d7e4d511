package jsonl

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"

	"example.com/augmatch/internal/format/text"
)

var arrayStart = regexp.MustCompile(`^(\x{feff})?\s*\[\s*\{\s*"`)

// IsArray reports whether a text starts as one JSON array of objects.
func IsArray(head []byte) bool { return arrayStart.Match(head) }

// FromArray returns the objects of such an array as JSON Lines, one at a time.
func FromArray(content io.Reader) io.Reader {
	return &arrayReader{source: &io.LimitedReader{R: content}}
}

type arrayReader struct {
	source  *io.LimitedReader
	decoder *json.Decoder // nil before the opening bracket
	line    bytes.Buffer
}

func (r *arrayReader) Read(data []byte) (int, error) {
	if r.line.Len() == 0 {
		if err := r.next(); err != nil {
			return 0, err
		}
	}
	return r.line.Read(data)
}

func (r *arrayReader) next() error {
	r.source.N = text.MaxLine
	if r.decoder == nil {
		if err := r.skipBracket(); err != nil {
			return damaged(err)
		}
	}
	if !r.decoder.More() {
		return r.end()
	}

	var object json.RawMessage
	if err := r.decoder.Decode(&object); err != nil {
		return damaged(err)
	}
	if err := json.Compact(&r.line, object); err != nil {
		return damaged(err)
	}
	return r.line.WriteByte('\n')
}

// skipBracket gives the decoder the opening bracket without any byte order mark before it.
func (r *arrayReader) skipBracket() error {
	for b := []byte{0}; b[0] != '['; {
		if _, err := io.ReadFull(r.source, b); err != nil {
			return err
		}
	}
	r.decoder = json.NewDecoder(io.MultiReader(bytes.NewReader([]byte("[")), r.source))
	_, err := r.decoder.Token()
	return err
}

func (r *arrayReader) end() error {
	if _, err := r.decoder.Token(); err != nil {
		return damaged(err)
	}
	if _, err := r.decoder.Token(); !errors.Is(err, io.EOF) {
		return errors.New("something follows the JSON array")
	}
	return io.EOF
}

// damaged does not wrap its cause, which may be io.EOF.
func damaged(cause error) error {
	return fmt.Errorf("the JSON array is damaged or cut short, or an object is above 64 MiB: %.200s", cause.Error())
}
