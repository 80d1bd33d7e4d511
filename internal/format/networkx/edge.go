package networkx

import (
	"bytes"
	"errors"
	"strings"

	"example.com/augmatch/internal/format/keyed"
	"example.com/augmatch/internal/format/text"
)

var (
	errDictionary = errors.New("the row does not end with a whole dictionary, such as {'weight': 5}")
	errNames      = errors.New("the row does not start with two names; if names hold spaces, write the file with delimiter='\\t'")
)

// appendEdge appends the two names of a line, and then its attributes.
func appendEdge(members []keyed.Member, line []byte) ([]keyed.Member, error) {
	open := bytes.Index(line, []byte("{'"))
	if open < 0 && bytes.HasSuffix(line, []byte("{}")) {
		open = len(line) - 2
	}
	if open < 1 || line[len(line)-1] != '}' || strings.IndexByte(" \t,;|", line[open-1]) < 0 {
		return nil, errDictionary
	}

	// Tuples, as grid graphs have for names, hold both commas and spaces.
	delimiter := line[open-1]
	names := line[:open-1]
	cut := bytes.IndexByte(names, delimiter)
	if bytes.HasPrefix(names, []byte("(")) {
		cut = indexOutside(names, delimiter)
	}
	if cut < 0 {
		return nil, errNames
	}
	target := names[cut+1:]
	if bytes.IndexByte(target, delimiter) >= 0 && (target[0] != '(' || indexOutside(target, delimiter) >= 0) {
		return nil, errNames
	}

	members = keyed.AppendText(members, nil, names[:cut])
	members = keyed.AppendText(members, nil, target)
	return appendItems(members, line[open+1:len(line)-1])
}

func appendItems(members []keyed.Member, items []byte) ([]keyed.Member, error) {
	for len(items) > 0 {
		end := indexOutside(items, ',')
		if end < 0 {
			end = len(items)
		}
		colon := indexOutside(items[:end], ':')
		if colon < 0 {
			return nil, errDictionary
		}
		if len(members) == text.MaxColumns {
			return nil, text.ErrTooWide
		}

		members = keyed.AppendText(members, bare(items[:colon]), bare(items[colon+1:end]))
		items = items[min(end+1, len(items)):]
	}
	return members, nil
}

// indexOutside finds the first mark that is in neither quotes nor brackets.
func indexOutside(data []byte, mark byte) int {
	depth := 0
	quote := byte(0)
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == mark && depth == 0:
			return i
		case c == '\'' || c == '"':
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		}
	}
	return -1
}

// bare takes off a string's quotes, and the type that NumPy and Decimal print around a number.
func bare(value []byte) []byte {
	value = bytes.TrimSpace(value)
	if bytes.HasPrefix(value, []byte("np.")) || bytes.HasPrefix(value, []byte("Decimal(")) {
		if _, inner, found := bytes.Cut(value, []byte("(")); found {
			value = bytes.TrimSuffix(inner, []byte(")"))
		}
	}

	if last := len(value) - 1; last > 0 && value[0] == value[last] && (value[0] == '\'' || value[0] == '"') {
		return value[1:last]
	}
	return value
}
