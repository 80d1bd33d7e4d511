package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const byteOrderMark = "\ufeff"

// decoded is a file's content, unpacked and in UTF-8.
type decoded struct {
	io.Reader
	plain bool // offsets in it are offsets in the file
	close func()
}

// foreign names the containers that people try by mistake.
var foreign = [][2]string{
	{"PK\x03\x04", "a zip archive or an Excel workbook: extract it, or save it as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook: save it as CSV"},
	{"\xfd7zXZ\x00", "packed with xz: unpack it, or use gzip, zstd or bzip2"},
	{"\xff\xfe\x00\x00", "UTF-32 text: save it as UTF-8"},
}

func peek(r *bufio.Reader, size int) []byte {
	head, _ := r.Peek(size) // a fault comes up again when the bytes are read
	return head
}

// stickyReader repeats its first error, which bufio.Reader.Peek would swallow.
type stickyReader struct {
	io.Reader
	err error
}

func (s *stickyReader) Read(data []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.Reader.Read(data)
	}
	return n, s.err
}

func buffered(r io.Reader) *bufio.Reader { return bufio.NewReader(&stickyReader{Reader: r}) }

// Decode unpacks and decodes a file for a reader outside this package. Call done afterwards.
func Decode(raw io.Reader) (text io.Reader, done func(), err error) {
	d, err := decode(raw, "")
	if err != nil {
		return nil, nil, err
	}
	r := buffered(d)
	if string(peek(r, len(byteOrderMark))) == byteOrderMark {
		_, err = r.Discard(len(byteOrderMark))
	}
	return r, d.close, err
}

func decode(raw io.Reader, encoding string) (decoded, error) {
	r := buffered(raw)
	d := decoded{Reader: r, close: func() {}}
	switch head := peek(r, 10); {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		unzipped, err := gzip.NewReader(r)
		if err != nil {
			return d, fmt.Errorf("the gzip header is damaged or cut short: %w", err)
		}
		r = buffered(unzipped)
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")) || len(head) > 3 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18":
		unpacked, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1))
		if err != nil {
			return d, err
		}
		r, d.close = buffered(unpacked), unpacked.Close
	case len(head) == 10 && string(head[:3]) == "BZh" && (string(head[4:]) == "1AY&SY" || head[4] == 0x17):
		r = buffered(bzip2.NewReader(r))
	default:
		d.plain = true
	}
	d.Reader = r

	head := peek(r, 512)
	for _, kind := range foreign {
		if bytes.HasPrefix(head, []byte(kind[0])) {
			return d, errors.New("this is " + kind[1])
		}
	}
	if encoding == "" {
		encoding = wideEncoding(head)
	}
	if named, err := htmlindex.Get(encoding); err == nil && named != unicode.UTF8 {
		d.Reader, d.plain = transform.NewReader(r, named.NewDecoder()), false
	}
	return d, nil
}

// wideEncoding recognizes UTF-16 by its mark, or by the zero half of each ASCII character.
func wideEncoding(head []byte) string {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte(parquetMagic)) || bytes.HasPrefix(head, []byte(spoolMagic)):
		return ""
	case bytes.HasPrefix(head, []byte("\xff\xfe")) || zeros[1] > len(head)/8 && zeros[0] <= zeros[1]/8:
		return "utf-16le"
	case bytes.HasPrefix(head, []byte("\xfe\xff")) || zeros[0] > len(head)/8 && zeros[1] <= zeros[0]/8:
		return "utf-16be"
	}
	return ""
}
