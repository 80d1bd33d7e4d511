package text

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
)

// IsComment reports whether a line starts with # or %.
func IsComment(line []byte) bool { return len(line) > 0 && (line[0] == '#' || line[0] == '%') }

// Words splits a line at blanks, reusing list.
func Words(list [][]byte, line []byte) [][]byte { return firstWords(list, line, len(line)) }

// fewWords is more than any line of a fixed form has.
const fewWords = 16

// FewWords is Words for a line that should be short. It stops early, so a huge one costs no memory.
func FewWords(list [][]byte, line []byte) [][]byte { return firstWords(list, line, fewWords) }

func firstWords(list [][]byte, line []byte, most int) [][]byte {
	list = list[:0]
	for word := range bytes.FieldsSeq(line) {
		if len(list) == most {
			break
		}
		list = append(list, word)
	}
	return list
}

// Show quotes a value for a message, shortened.
func Show(value []byte) string {
	const most = 60
	if len(value) > most {
		return fmt.Sprintf("%q…", strings.ToValidUTF8(string(value[:most]), ""))
	}
	return fmt.Sprintf("%q", value)
}

// MostListed is how many things a message names.
const MostListed = 12

// List joins the first of total things for a message, and counts the rest.
func List(first []string, total int) string {
	if total <= MostListed {
		return strings.Join(first, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(first[:MostListed], ", "), total-MostListed)
}

// ShowAll quotes the first of some names for a message.
func ShowAll(names []string) string {
	var shown []string
	for _, name := range names[:min(len(names), MostListed)] {
		shown = append(shown, Show([]byte(name)))
	}
	return List(shown, len(names))
}

// Printable returns a name from a file without what would steer a terminal.
func Printable(name string) string {
	return strings.Map(func(c rune) rune {
		if !unicode.IsPrint(c) {
			return '?'
		}
		return c
	}, name)
}
