package unpack

import (
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"

	"example.com/augmatch/internal/memory"
)

// The windows of zstd -19 and of zstd --long=31.
const (
	usualWindow   = 8 << 20
	largestWindow = 1 << 31
)

// decoders lets the reading of a file take over the window of its inspection, and not need a second.
var decoders sync.Pool

func isZstd(head []byte) bool {
	skippable := len(head) > 3 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18"
	return skippable || bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd"))
}

func openZstd(r io.Reader) (io.ReadCloser, error) {
	if decoder, ok := decoders.Get().(*zstd.Decoder); ok {
		return zstdReader{decoder}, decoder.Reset(r)
	}

	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(allowedWindow()))
	return zstdReader{decoder}, err
}

// allowedWindow goes by the memory, since the decoder takes a whole window at once, however short
// the file. A survey may need a second decoder.
func allowedWindow() uint64 {
	if limit := memory.Machine().Bytes; limit > 0 {
		return uint64(min(max(limit/3, usualWindow), largestWindow))
	}
	return largestWindow
}

var errWindow = errors.New("the zstd data asks for a window above 2 GiB, or above a third of the memory; unpack it, or pack it without --long")

type zstdReader struct{ decoder *zstd.Decoder }

func (z zstdReader) Read(data []byte) (int, error) {
	n, err := z.decoder.Read(data)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = errWindow
	}
	return n, err
}

func (z zstdReader) Close() error {
	err := z.decoder.Reset(nil)
	decoders.Put(z.decoder)
	return err
}
