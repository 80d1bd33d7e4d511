package text

import (
	"bytes"
	"fmt"
	"strings"
)

// IsComment reports whether a line starts with # or %.
func IsComment(line []byte) bool { return len(line) > 0 && (line[0] == '#' || line[0] == '%') }

// Words splits a line at blanks, reusing list.
func Words(list [][]byte, line []byte) [][]byte {
	list = list[:0]
	for word := range bytes.FieldsSeq(line) {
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
