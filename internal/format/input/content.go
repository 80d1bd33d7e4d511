package input

import (
	"cmp"
	"io"

	"example.com/augmatch/internal/format/foreign"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/format/unpack"
)

// content returns the file's content from its start.
func (o *opener) content() (*unpack.Content, error) {
	raw, err := o.bytes(0)
	if err != nil {
		return nil, err
	}
	content, err := openContent(raw, o.options.Encoding)
	if err != nil {
		return nil, At(o.file.Name, 0, err)
	}
	o.closers = append(o.closers, content.Close)
	return content, nil
}

// openContent unpacks a file and, if it is text, turns it into UTF-8. The caller must close it.
func openContent(raw io.Reader, encoding string) (*unpack.Content, error) {
	content, err := unpack.Open(raw)
	if err != nil {
		return nil, err
	}

	head := content.Peek(512)
	if isBinary(head) {
		return content, nil
	}
	if err := foreign.RefuseBytes(head); err != nil {
		content.Close()
		return nil, err
	}

	content.Transcode(cmp.Or(encoding, unpack.WideEncoding(head)))
	return content, nil
}

// Decode unpacks and decodes a file that is not a graph. The caller must close the content.
func Decode(raw io.Reader) (*unpack.Content, error) {
	content, err := openContent(raw, "")
	if err != nil {
		return nil, err
	}

	if string(content.Peek(len(text.ByteOrderMark))) == text.ByteOrderMark {
		_, _ = io.CopyN(io.Discard, content, int64(len(text.ByteOrderMark))) // they are buffered, so it cannot fail
	}
	return content, nil
}
