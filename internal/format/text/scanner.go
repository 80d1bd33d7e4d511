// Package text cuts delimited text into lines, records and fields, and quotes fields again.
//
// It is not encoding/csv because it must start at any byte of a file, take runs of blanks and
// bare carriage returns as separators, trim padding outside quotes only, and not allocate.
package text

import (
	"bytes"
	"errors"
	"io"
)

// MaxLine is the longest line, or quoted record, in bytes.
const MaxLine = 64 << 20

// Slack is how many bytes past the end of Scanner.Window may be read, though they mean nothing.
const Slack = 32

var (
	errLongLine  = errors.New("the line is longer than 64 MiB")
	errOpenQuote = errors.New("a quote opens here and never closes")
	errCutShort  = errors.New("the compressed data ends too soon: the file is cut short")
)

// Scanner reads lines that end in LF, CRLF or CR.
type Scanner struct {
	Line int64 // the line on which the last record or line began, from 1
	Read int64 // the lines consumed

	source         io.Reader
	buffer         []byte
	at, limit, end int   // buffer[at:limit] holds whole lines, and buffer[limit:end] the start of one
	base           int64 // the offset of buffer[0]
	stop           int64
	afterLF        bool
	err            error
	splitter       Splitter
}

// NewScanner reads source, which lies at the given offset of its file. It ends at the first
// record that follows an LF and starts at or past stop.
func NewScanner(source io.Reader, offset, stop int64) *Scanner {
	return &Scanner{source: source, buffer: make([]byte, 128<<10), base: offset, stop: stop, afterLF: true}
}

// Offset returns the position of the next unread byte.
func (s *Scanner) Offset() int64 { return s.base + int64(s.at) }

// Err returns what ended the scan, unless that was the end of the input.
func (s *Scanner) Err() error {
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

// fill moves limit past at least one more line, if there is one.
func (s *Scanner) fill() bool {
	copy(s.buffer, s.buffer[s.at:s.end])
	s.base = s.Offset()
	s.limit -= s.at
	s.end -= s.at
	s.at = 0

	for s.err == nil {
		if s.end >= MaxLine {
			s.err = errLongLine
			if s.limit > 0 {
				s.err = errOpenQuote
			}
			break
		}
		if s.end+Slack >= len(s.buffer) {
			s.buffer = append(s.buffer, make([]byte, len(s.buffer))...)
		}

		from := max(s.limit, s.end-1)
		n, err := s.source.Read(s.buffer[s.end : len(s.buffer)-Slack])
		s.end += n
		s.err = err
		if errors.Is(err, io.ErrUnexpectedEOF) {
			s.err = errCutShort
		}
		if errors.Is(err, io.EOF) && s.end > s.limit && s.buffer[s.end-1] != '\n' {
			s.buffer[s.end] = '\n'
			s.end++
		}

		// A final CR may yet turn out to be half of a CRLF.
		if last := bytes.LastIndexAny(bytes.TrimSuffix(s.buffer[from:s.end], []byte{'\r'}), "\n\r"); last >= 0 {
			s.limit = from + last + 1
			return true
		}
	}
	return false
}

// Window returns unread whole lines, or nil at the end. Lines that start within the first
// due bytes are certainly before the stop. Advance consumes them.
func (s *Scanner) Window() (lines []byte, due int) {
	if s.Offset() >= s.stop && s.afterLF {
		return nil, 0
	}
	if s.at == s.limit && !s.fill() {
		s.Line = s.Read + 1
		return nil, 0
	}
	return s.buffer[s.at:s.limit], int(min(int64(s.limit-s.at), s.stop-s.Offset()))
}

// Advance consumes size bytes of the window, which hold the given number of lines.
func (s *Scanner) Advance(size, lines int) {
	if size > 0 {
		s.at += size
		s.Line = s.Read + 1
		s.Read += int64(lines)
		s.afterLF = s.buffer[s.at-1] == '\n'
	}
}

// SkipToLF consumes everything up to and including the next LF, without counting it.
func (s *Scanner) SkipToLF() {
	for s.at < s.limit || s.fill() {
		if i := bytes.IndexByte(s.buffer[s.at:s.limit], '\n'); i >= 0 {
			s.at += i + 1
			return
		}
		s.at = s.limit
	}
}

// NextLine returns the next line without its ending. It is valid until the next call.
func (s *Scanner) NextLine() ([]byte, bool) {
	window, _ := s.Window()
	if window == nil {
		return nil, false
	}
	line, size := CutLine(window)
	s.Advance(size, 1)
	return line, true
}

// NextRecord returns the fields of the next record, which quotes may carry over several lines.
// They are valid until the next call.
func (s *Scanner) NextRecord(delimiter byte) ([][]byte, bool) {
	if window, _ := s.Window(); window == nil {
		return nil, false
	}
	for {
		size, lines, err := s.splitter.Split(s.buffer[s.at:s.limit], delimiter)
		if err == nil {
			s.Advance(size, lines)
			return s.splitter.Fields, true
		}
		// Doubling the window keeps the repeated splits linear.
		had := s.limit - s.at
		for errors.Is(err, errOpenQuote) && s.limit-s.at < 2*had && s.fill() {
			continue
		}
		if s.limit-s.at == had {
			s.Line = s.Read + 1
			s.limit = s.at
			s.end = s.at
			if s.Err() == nil {
				s.err = err
			}
			return nil, false
		}
	}
}

// CutLine returns data's first line without its ending, and its size with the ending.
func CutLine(data []byte) (line []byte, size int) {
	for i, c := range data {
		if c == '\n' || c == '\r' {
			return data[:i], pastEnding(data, i)
		}
	}
	return data, len(data)
}

func pastEnding(data []byte, at int) int {
	if data[at] == '\r' && at+1 < len(data) && data[at+1] == '\n' {
		return at + 2
	}
	return at + 1
}
