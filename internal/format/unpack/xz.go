package unpack

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/ulikunitz/xz"
)

// largestDictionary is four times that of xz -9.
const largestDictionary = 256 << 20

// xzPadding is more than the longest header of a block.
const xzPadding = 2048

func isXz(head []byte) bool { return bytes.HasPrefix(head, []byte("\xfd7zXZ\x00")) }

func openXz(r io.Reader) (io.ReadCloser, error) {
	// The library takes an end of input at a block's header for the stream's own. Zeros may
	// follow a whole stream, and fail a checksum anywhere else.
	padded := io.MultiReader(r, bytes.NewReader(make([]byte, xzPadding)))

	unpacked, err := xz.ReaderConfig{DictCap: largestDictionary}.NewReader(bufio.NewReader(padded))
	if err != nil {
		return nil, fmt.Errorf("the xz header is damaged or cut short: %w", err)
	}
	return io.NopCloser(xzReader{unpacked}), nil
}

type xzReader struct{ unpacked io.Reader }

func (x xzReader) Read(data []byte) (int, error) {
	n, err := x.unpacked.Read(data)
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("the xz data is damaged or cut short: %w", err)
	}
	return n, err
}
