package unpack

import (
	"bufio"
	"bytes"
	"io"
)

// Content is the bytes of a file, as far as they have been unpacked and decoded.
type Content struct {
	Plain bool // offsets in it are offsets in the file

	buffer   *bufio.Reader
	unpacker io.ReadCloser // nil if there is none
}

func (c *Content) Read(data []byte) (int, error) { return c.buffer.Read(data) }

// Peek returns up to size bytes, and leaves them unread. They are valid until the next read.
func (c *Content) Peek(size int) []byte {
	head, _ := c.buffer.Peek(size) // a fault comes up again when the bytes are read
	return head
}

// Unread puts back bytes that were read. A fault that followed them follows them again.
func (c *Content) Unread(data []byte) {
	c.readFrom(io.MultiReader(bytes.NewReader(data), c.buffer))
}

// Convert passes the rest of the content through a filter.
func (c *Content) Convert(filter func(io.Reader) io.Reader) {
	c.readFrom(filter(c.buffer))
	c.Plain = false
}

// Close frees the decompressor. It does not close the file.
func (c *Content) Close() {
	if c.unpacker != nil {
		c.unpacker.Close()
		c.unpacker = nil
	}
}

func (c *Content) readFrom(r io.Reader) { c.buffer = bufio.NewReader(&stickyReader{Reader: r}) }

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
