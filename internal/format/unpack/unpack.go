// Package unpack undoes what wraps a file's content: compression, and encodings other than UTF-8.
package unpack

import (
	"bytes"
	"compress/bzip2"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
)

// packing is one way to wrap a file's content.
type packing struct {
	extension string
	matches   func(head []byte) bool
	open      func(io.Reader) (io.ReadCloser, error)
}

var packings = []packing{
	{".gz", isGzip, openGzip},
	{".zst", isZstd, openZstd},
	{".bz2", isBzip2, openBzip2},
	{".xz", isXz, openXz},
}

// headSize is enough to tell the packings apart.
const headSize = 10

func isGzip(head []byte) bool { return bytes.HasPrefix(head, []byte("\x1f\x8b")) }

func openGzip(r io.Reader) (io.ReadCloser, error) {
	unzipped, err := gzip.NewReader(r)
	if err != nil {
		return nil, fmt.Errorf("the gzip header is damaged or cut short: %w", err)
	}
	return io.NopCloser(unzipped), nil
}

func isBzip2(head []byte) bool {
	return len(head) >= 10 && string(head[:3]) == "BZh" && (string(head[4:10]) == "1AY&SY" || head[4] == 0x17)
}

func openBzip2(r io.Reader) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(r)), nil }

// Open returns a file's content, unpacked. The caller must close it.
func Open(raw io.Reader) (*Content, error) {
	c := &Content{Plain: true}
	c.readFrom(raw)

	head := c.Peek(headSize)
	for _, p := range packings {
		if !p.matches(head) {
			continue
		}
		unpacked, err := p.open(c.buffer)
		if err != nil {
			return nil, err
		}
		c.readFrom(unpacked)
		c.Plain = false
		c.unpacker = unpacked
		break
	}
	return c, nil
}

// TrimExtension removes the extensions of packings from a name in lower case.
func TrimExtension(name string) string {
	for _, p := range packings {
		name = strings.TrimSuffix(name, p.extension)
	}
	return name
}
