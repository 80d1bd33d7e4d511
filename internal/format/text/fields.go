package text

import (
	"bytes"
	"errors"
	"slices"
)

// Blanks is the delimiter that stands for any run of spaces and tabs.
const Blanks = ' '

// MaxColumns is the most fields that a record may have.
const MaxColumns = 1_000_000

// ErrTooWide reports a record above MaxColumns.
var ErrTooWide = errors.New("the row has more than 1,000,000 columns, which is the limit")

var errAfterQuote = errors.New("a quote opens here, and the next one is not at the end of a field")

// Splitter cuts records into fields. The zero value is ready.
type Splitter struct {
	Fields   [][]byte // of the last record; a blank line has none
	unquoted []byte
}

// Split cuts the first record off data, which must end with a line ending. It returns the
// record's size in bytes and in lines.
func (s *Splitter) Split(data []byte, delimiter byte) (size, lines int, err error) {
	s.Fields = s.Fields[:0]
	s.unquoted = s.unquoted[:0]
	lines = 1

	for at := 0; ; at++ {
		at = skipPadding(data, at, delimiter)
		if isEnding(data[at]) && (delimiter == Blanks || len(s.Fields) == 0) {
			return pastEnding(data, at), lines, nil
		}

		var field []byte
		var end, inner int
		if data[at] == '"' {
			field, end, inner, err = s.quoted(data, at, delimiter)
			if err != nil {
				return 0, 0, err
			}
		}
		if end == 0 {
			field, end = plain(data, at, delimiter)
		}

		if len(s.Fields) == MaxColumns {
			return 0, 0, ErrTooWide
		}
		s.Fields = append(s.Fields, field)
		at = end
		lines += inner
		if isEnding(data[at]) {
			return pastEnding(data, at), lines, nil
		}
	}
}

func isEnding(c byte) bool { return c == '\n' || c == '\r' }

func ends(c, delimiter byte) bool {
	return c == delimiter || isEnding(c) || c == '\t' && delimiter == Blanks
}

func skipPadding(data []byte, at int, delimiter byte) int {
	for data[at] == ' ' || data[at] == '\t' && delimiter != '\t' {
		at++
	}
	return at
}

const noBreakSpace = "\u00a0"

func plain(data []byte, at int, delimiter byte) (field []byte, end int) {
	for end = skipOrdinary(data, at, delimiter); !ends(data[end], delimiter); {
		end++
	}
	field = data[at:end]
	if last := len(field) - 1; last >= 0 && (field[last] <= ' ' || field[last] == noBreakSpace[1] || field[0] == noBreakSpace[0]) {
		field = bytes.Trim(field, " \t"+noBreakSpace)
	}
	return field, end
}

// quoted reads a field that starts with a quote. It returns end 0 if the quote is only part
// of a plain field, as in: "Weird Al" Yankovic.
func (s *Splitter) quoted(data []byte, at int, delimiter byte) (field []byte, end, lines int, err error) {
	start := len(s.unquoted)
	for end = at + 1; ; end++ {
		next := bytes.IndexByte(data[end:], '"')
		if next < 0 {
			return nil, 0, 0, errOpenQuote
		}
		s.unquoted = append(s.unquoted, data[end:end+next]...)
		end += next + 1
		if data[end] != '"' {
			break
		}
		s.unquoted = append(s.unquoted, '"')
	}
	field = s.unquoted[start:]
	lines = CountBreaks(field)
	if delimiter != Blanks {
		end = skipPadding(data, end, delimiter)
	}
	switch {
	case ends(data[end], delimiter):
		return field, end, lines, nil
	case lines > 0:
		return nil, 0, 0, errAfterQuote
	default:
		return nil, 0, 0, nil
	}
}

// CountBreaks counts the line endings in a text.
func CountBreaks(data []byte) int {
	if !bytes.ContainsAny(data, "\r\n") {
		return 0
	}
	return bytes.Count(data, []byte("\n")) + bytes.Count(data, []byte("\r")) - bytes.Count(data, []byte("\r\n"))
}

// AppendField appends a field, quoted if Split would not otherwise give it back as it is.
func AppendField(to, field []byte, delimiter byte) []byte {
	if len(field) > 0 && !slices.ContainsFunc(field, func(c byte) bool { return c-'-' > '~'-'-' || c == ';' || c == delimiter }) {
		return append(to, field...)
	}
	safe := len(field) > 0 && field[0] != ' ' && field[0] != '"' && field[len(field)-1] != ' ' &&
		!bytes.HasPrefix(field, []byte(noBreakSpace)) && !bytes.HasSuffix(field, []byte(noBreakSpace)) &&
		!bytes.HasPrefix(field, []byte("\ufeff"))
	for _, c := range field {
		// Spreadsheets may also split a CSV file at semicolons.
		if c == delimiter || c == '\t' || isEnding(c) || delimiter == ',' && (c == '"' || c == ';') {
			safe = false
		}
	}
	if safe {
		return append(to, field...)
	}
	to = append(append(to, '"'), bytes.ReplaceAll(field, []byte(`"`), []byte(`""`))...)
	return append(to, '"')
}
