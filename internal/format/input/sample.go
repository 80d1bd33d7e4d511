package input

import (
	"bytes"
	"errors"
	"io"

	"example.com/augmatch/internal/format/dimacs"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/format/unpack"
)

// sampleSize is how much of a file decides its layout, unless that holds too few rows.
const sampleSize = 64 << 10

var errOverlong = errors.New("the line does not end within the first 64 MiB, which is the limit, or this is not a graph")

// takeSample returns the start of the content, and leaves it unread.
func takeSample(content *unpack.Content) (text.Sample, error) {
	var head bytes.Buffer
	for size := int64(sampleSize); ; size *= 4 {
		_, err := io.CopyN(&head, content, size-int64(head.Len()))
		data := head.Bytes()
		s := wholeLines(data, errors.Is(err, io.EOF))

		if err != nil || hasRows(s, 3) || bytes.IndexByte(data, 0) >= 0 {
			content.Unread(data)
			return s, nil //nolint:nilerr // the reader meets the fault again, and can then name its line
		}
		if size >= text.MaxLine {
			return s, errOverlong
		}
	}
}

// wholeLines drops a last line that is unfinished, or ends it if the file ends there.
func wholeLines(data []byte, atEnd bool) text.Sample {
	size := bytes.LastIndexAny(bytes.TrimSuffix(data, []byte("\r")), "\r\n") + 1
	if atEnd && size < len(data) {
		return text.Sample{Data: append(bytes.Clone(data), '\n'), Whole: true}
	}
	return text.Sample{Data: data[:size], Whole: atEnd}
}

func hasRows(s text.Sample, count int) bool {
	for l := range s.Lines() {
		if len(l.Text) > 0 && !text.IsComment(l.Text) && !dimacs.IsComment(l.Text) {
			count--
			if count == 0 {
				return true
			}
		}
	}
	return false
}
