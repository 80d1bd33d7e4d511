package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"example.com/augmatch/internal/format/text"
)

// Fold keeps a header's letters and digits, in lower case.
func Fold(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, name)
}

// Name returns the header of column i, or "" if it has none.
func (s Sample) Name(i int) string {
	if i < len(s.Header) {
		return s.Header[i]
	}
	return ""
}

// Show lists columns for a message.
func (s Sample) Show(columns ...int) string {
	var parts []string
	for _, i := range columns[:min(len(columns), text.MostListed)] {
		if s.Name(i) != "" {
			parts = append(parts, text.Show([]byte(s.Name(i))))
		} else {
			parts = append(parts, "column "+strconv.Itoa(i+1))
		}
	}
	return text.List(parts, len(columns))
}

// Find returns the column that a flag's value means: by its name, exact or folded, or else by its
// position from 1. It passes over the columns that are taken.
func (s Sample) Find(flag, value string, taken ...int) (int, error) {
	var free, exact, folded []int
	for i := range s.Width {
		if slices.Contains(taken, i) || s.isBarred(i) {
			continue
		}
		free = append(free, i)
		if s.Name(i) == value {
			exact = append(exact, i)
		}
		if name := Fold(s.Name(i)); name != "" && name == Fold(value) {
			folded = append(folded, i)
		}
	}

	for _, found := range [][]int{exact, folded} {
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			return 0, fmt.Errorf("several columns are called %q; give --%s a position", value, flag)
		}
	}
	if position, err := strconv.Atoi(value); err == nil && position >= 1 && position <= s.Width && !slices.Contains(taken, position-1) {
		return position - 1, nil
	}
	return 0, fmt.Errorf("--%s %q is none of the columns left to choose from: %s", flag, value, s.Show(free...))
}

// isBarred reports whether only its position can choose a column.
func (s Sample) isBarred(i int) bool { return i == 0 && s.Indexed || slices.Contains(s.Nested, i) }

// FindAll returns the columns of a list with commas. A name may hold commas itself.
func (s Sample) FindAll(flag, list string) ([]int, error) {
	var columns []int
	for pieces := strings.Split(list, ","); len(pieces) > 0; {
		size := len(pieces)
		for size > 1 && !slices.Contains(s.Header, strings.TrimSpace(strings.Join(pieces[:size], ","))) {
			size--
		}
		column, err := s.Find(flag, strings.TrimSpace(strings.Join(pieces[:size], ",")), columns...)
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
		pieces = pieces[size:]
	}
	return columns, nil
}

// UsesNames reports whether a list of columns gives any by name, so that the table must have a header.
func UsesNames(list string) bool { return strings.Trim(list, "0123456789, ") != "" }
