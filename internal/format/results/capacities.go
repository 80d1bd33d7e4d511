package results

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/store/names"
)

// Capacities is a table of names and capacities. The file of unmatched vertices is one too.
type Capacities struct {
	Path   string
	Header string // of the column of names; may be empty
	Rows   []Capacity
}

// Capacity is a row of such a table.
type Capacity struct {
	Name, Kind string // Kind may be empty
	Seats      int32
	Line       int64
}

// capacityColumns gives positions from 0, or -1.
type capacityColumns struct{ name, kind, seats, count int }

// ReadCapacities reads delimited text. With just a name and a capacity, its header is optional.
func ReadCapacities(ctx context.Context, path string) (Capacities, error) {
	table := Capacities{Path: path}
	var columns capacityColumns
	err := withText(ctx, path, func(content *bufio.Reader) error {
		head, _ := content.Peek(1024) // a fault comes up again when the bytes are read
		if isRecords(head) {
			return input.At(path, 0, errors.New("capacities must be delimited text, such as CSV or TSV"))
		}

		delimiter := delimiterOf(head)
		parse := func(rows []Capacity, fields [][]byte, line int64) (_ []Capacity, err error) {
			if columns.count == 0 {
				columns, table.Header, err = chooseCapacityColumns(fields)
				if err != nil || table.Header != "" {
					return rows, err
				}
			}
			row, err := columns.read(fields, delimiter)
			row.Line = line
			return append(rows, row), err
		}
		return eachBatch(ctx, path, content, delimiter, parse, func(rows []Capacity) error {
			table.Rows = append(table.Rows, rows...)
			return nil
		})
	})
	return table, err
}

// chooseCapacityColumns looks at the first row. If that is a header, it returns the word for the names.
func chooseCapacityColumns(first [][]byte) (c capacityColumns, header string, err error) {
	find := func(wanted ...string) int {
		return slices.IndexFunc(first, func(field []byte) bool { return slices.Contains(wanted, strings.ToLower(string(field))) })
	}
	if len(first) == 2 && (len(first[1]) == 0 || isNumber(first[1])) {
		return capacityColumns{name: 0, kind: -1, seats: 1, count: 2}, "", nil
	}

	c = capacityColumns{name: find("name"), kind: find("kind"), seats: find("capacity", "seats"), count: len(first)}
	var others []int
	for i, field := range first {
		if i != c.name && i != c.kind && i != c.seats && len(field) > 0 {
			others = append(others, i)
		}
	}
	if c.name < 0 && len(others) > 0 {
		c.name, others = others[0], others[1:]
	}
	if c.seats < 0 && len(others) == 1 && !isNumber(first[others[0]]) {
		c.seats = others[0]
	}
	if c.name < 0 || c.seats < 0 {
		return c, "", errors.New(`a row is a name and a capacity; with more columns, a header must say which is "capacity", and may say which is "name" and "kind"`)
	}
	return c, string(first[c.name]), nil
}

func isNumber(field []byte) bool {
	_, err := strconv.ParseFloat(string(field), 64)
	return err == nil
}

func (c capacityColumns) read(fields [][]byte, delimiter byte) (Capacity, error) {
	if len(fields) != c.count {
		return Capacity{}, fmt.Errorf("the row has %d fields, and the table has %d", len(fields), c.count)
	}
	if len(fields[c.name]) == 0 {
		return Capacity{}, errors.New("the name is missing")
	}
	seats, err := strconv.ParseFloat(string(fields[c.seats]), 64)
	if err != nil || !(seats >= 0) || seats != math.Trunc(seats) {
		return Capacity{}, fmt.Errorf("the capacity %s is not a whole number from 0 up", input.Show(fields[c.seats]))
	}

	row := Capacity{Name: string(unguarded(fields[c.name], delimiter)), Seats: int32(min(seats, math.MaxInt32))}
	if c.kind >= 0 {
		row.Kind = string(fields[c.kind])
	}
	return row, nil
}

// Place is a row of a table with the sides that it may mean.
type Place struct {
	Capacity
	Sides []names.Side
}

// Places says which side each row means, as far as the table tells. The ends are the names of the
// graph's source and target columns, or empty.
func (t Capacities) Places(ends [2]string) ([]Place, error) {
	bothSides := []names.Side{names.Left, names.Right}
	named := func(word string, left, right []string) []names.Side {
		is := func(other string) bool { return other != "" && strings.EqualFold(word, other) }
		switch isLeft, isRight := slices.ContainsFunc(left, is), slices.ContainsFunc(right, is); {
		case isLeft && !isRight:
			return bothSides[:1]
		case isRight && !isLeft:
			return bothSides[1:]
		}
		return bothSides
	}
	byHeader := named(t.Header, ends[:1], ends[1:])

	places := make([]Place, len(t.Rows))
	listed := [2]map[string]bool{{}, {}}
	for i, row := range t.Rows {
		places[i] = Place{row, byHeader}
		if row.Kind != "" {
			places[i].Sides = named(row.Kind, []string{KindLeft, "source", ends[0]}, []string{KindRight, "target", ends[1]})
			if len(places[i].Sides) > 1 {
				return nil, input.At(t.Path, row.Line, fmt.Errorf("the kind %q is not left or right", row.Kind))
			}
		}

		for _, side := range places[i].Sides {
			if listed[side][row.Name] {
				return nil, input.At(t.Path, row.Line, fmt.Errorf("%q is listed twice", row.Name))
			}
			listed[side][row.Name] = true
		}
	}
	return places, nil
}

// Check refuses a row that could mean a vertex on either side. It returns a warning if some rows
// mean no vertex at all.
func (t Capacities) Check(places []Place, exists func(names.Side, string) bool) (warning string, err error) {
	var unknown []string
	for _, place := range places {
		found := 0
		for _, side := range place.Sides {
			if exists(side, place.Name) {
				found++
			}
		}

		switch found {
		case 0:
			unknown = append(unknown, place.Name)
		case 2:
			return "", input.At(t.Path, place.Line, fmt.Errorf(
				"%q is on both sides of the graph; add a column \"kind\" of left or right, or head the names as the graph's column is headed", place.Name))
		}
	}
	if len(unknown) == 0 {
		return "", nil
	}
	return fmt.Sprintf("%s: ignored %s that the graph does not have, such as %q", t.Path, words.Count(int64(len(unknown)), "name"), unknown[0]), nil
}
