package results

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/store/names"
)

// Capacities is a table of names and capacities. The file of unmatched vertices is one too.
type Capacities struct {
	Path     string
	Header   string // of the column of names; may be empty
	Rows     []Capacity
	Warnings []string // about how the file was read
}

// Capacity is a row of such a table.
type Capacity struct {
	Name, Kind string // Kind may be empty
	Seats      int32
	Line       int64
}

// capacityColumns gives positions from 0, or -1.
type capacityColumns struct{ name, kind, seats int }

// ReadCapacities reads any table. With just a name and a capacity, its header is optional.
func ReadCapacities(ctx context.Context, path string) (Capacities, error) {
	c := Capacities{Path: path}
	t, err := input.OpenTable(ctx, path, input.Reading{}, func(first []string) bool {
		return len(first) != 2 || first[1] != "" && !number.Valid([]byte(first[1]))
	})
	if err != nil {
		return c, err
	}
	defer t.Close()
	if t.Width == 0 {
		return c, nil
	}

	columns, err := chooseCapacityColumns(t.Sample)
	if err != nil {
		return c, input.At(t.Layout.Name, t.Line, err)
	}
	if t.Header != nil {
		c.Header = t.Header[columns.name]
	}
	c.Warnings = t.Layout.Warnings

	notation := t.Notation(columns.seats)
	err = t.Read(ctx, nil, func(row *table.Row) error {
		capacity, err := columns.read(row, notation, t.Layout.Table.Delimiter)
		c.Rows = append(c.Rows, capacity)
		return err
	})
	return c, err
}

func chooseCapacityColumns(s table.Sample) (capacityColumns, error) {
	if s.Header == nil && s.Width == 2 {
		return capacityColumns{name: 0, kind: -1, seats: 1}, nil
	}

	find := func(wanted ...string) int {
		return slices.IndexFunc(s.Header, func(name string) bool { return slices.Contains(wanted, strings.ToLower(name)) })
	}
	c := capacityColumns{name: find("name"), kind: find("kind"), seats: find("capacity", "seats")}
	var others []int
	for i, name := range s.Header {
		if i != c.name && i != c.kind && i != c.seats && name != "" {
			others = append(others, i)
		}
	}
	if c.name < 0 && len(others) > 0 {
		c.name, others = others[0], others[1:]
	}
	if c.seats < 0 && len(others) == 1 && !number.Valid([]byte(s.Header[others[0]])) {
		c.seats = others[0]
	}
	if c.name < 0 || c.seats < 0 {
		return c, errors.New(`a row is a name and a capacity; with more columns, a header must say which is "capacity", and may say which is "name" and "kind"`)
	}
	return c, nil
}

func (c capacityColumns) read(row *table.Row, notation number.Notation, delimiter byte) (Capacity, error) {
	name := row.Cells[c.name].Append(nil)
	if len(name) == 0 {
		return Capacity{}, errors.New("the name is missing")
	}
	seats, err := row.Cells[c.seats].Float(notation)
	if err != nil || !(seats >= 0) || seats != math.Trunc(seats) {
		return Capacity{}, fmt.Errorf("the capacity %s is not a whole number from 0 up", input.Show(row.Cells[c.seats].Append(nil)))
	}

	capacity := Capacity{Name: string(unguarded(name, delimiter)), Seats: int32(min(seats, math.MaxInt32)), Line: row.Line}
	if c.kind >= 0 {
		capacity.Kind = row.Cells[c.kind].String()
	}
	return capacity, nil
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
