package unpack

import (
	"bytes"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// largestWindow is that of zstd --long=31.
const largestWindow = 1 << 31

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

	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(largestWindow))
	return zstdReader{decoder}, err
}

type zstdReader struct{ decoder *zstd.Decoder }

func (z zstdReader) Read(data []byte) (int, error) { return z.decoder.Read(data) }

func (z zstdReader) Close() error {
	err := z.decoder.Reset(nil)
	decoders.Put(z.decoder)
	return err
}
