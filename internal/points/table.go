package points

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/numpy"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/usage"
)

// This file reads the rows of a table as points.

// tableReader reads the files of one table.
type tableReader struct {
	*reader
	side names.Side
	rows int32 // so far, with those that were skipped

	// Of the current file.
	table      *input.Table
	on, within []int
	id, group  int // or -1
	firstRow   int32
	notation   number.Notation
	starts     []int // by column of on: its first coordinate
	point      []float64
	text       []byte
}

func (t *tableReader) read(ctx context.Context, side Side) error {
	before := t.count()
	t.file = side.name()
	if len(side.Files) == 0 {
		if err := t.readVectors(side.Vectors); err != nil {
			return err
		}
	}
	for _, file := range side.Files {
		if err := t.readFile(ctx, file); err != nil {
			return err
		}
	}
	for axis := len(t.columns); axis < t.width; axis++ {
		t.columns = append(t.columns, fmt.Sprint("coordinate ", axis+1))
	}
	if t.count() == before {
		return input.At(side.name(), 0, errors.New("there are no points"))
	}
	return nil
}

func (t *tableReader) readVectors(vectors [][]float64) error {
	if len(t.On)+len(t.Within) > 0 || t.ID != "" || t.Group != "" {
		return usage.Error("points in memory have no columns for --on, --id, --group or --within")
	}
	for row, vector := range vectors {
		t.point = append(t.point[:0], vector...)
		if err := t.add(t.point, t.side, names.Token(row), nil); err != nil {
			return fmt.Errorf("point %d of the %s: %w", row, [2]string{"input", "right side"}[t.side], err)
		}
	}
	t.report.Rows += int64(len(vectors))
	return nil
}

func (t *tableReader) readFile(ctx context.Context, file input.File) (err error) {
	if t.table, err = input.OpenFileTable(ctx, file, t.Reading, t.isHeader); err != nil {
		return err
	}
	defer t.table.Close()
	t.file = file.Name
	if t.table.Width == 0 {
		return nil
	}
	if err := t.chooseColumns(); err != nil {
		return err
	}
	t.notation = t.table.Notation(t.on...)
	t.table.ReadLists()
	t.starts = t.starts[:0]

	used := slices.DeleteFunc(slices.Concat(t.on, t.within, []int{t.id, t.group}), func(column int) bool { return column < 0 })
	slices.Sort(used)
	if err := t.table.Read(ctx, slices.Compact(used), t.addRow); err != nil {
		return err
	}

	t.report.Files++
	t.report.Warnings = append(t.report.Warnings, t.table.Layout.Warnings...)
	coordinates := words.Count(int64(len(t.on)), "column")
	if len(t.on) <= FewDims {
		coordinates = t.table.Show(t.on...)
	}
	t.report.Notes = append(t.report.Notes, fmt.Sprintf("%s: points, with coordinates in %s", file.Name, coordinates))
	return nil
}

// own returns this side's half of a=B.
func (t *tableReader) own(column string) string {
	if left, right, differ := strings.Cut(column, "="); differ {
		return [2]string{left, right}[t.side]
	}
	return column
}

// isHeader takes a row for one if it has no numbers, or a word that a flag gives as a column.
func (t *tableReader) isHeader(row []string) bool {
	isNumber := func(field string) bool { return number.Valid([]byte(field)) }
	groupColumn, _, _ := strings.Cut(t.Group, "=")
	for _, column := range slices.Concat(t.On, t.Within, []string{t.ID, groupColumn}) {
		name := table.Fold(t.own(column))
		if name != "" && !isNumber(name) && slices.ContainsFunc(row, func(field string) bool { return table.Fold(field) == name }) {
			return true
		}
	}
	return !slices.ContainsFunc(row, isNumber) && !slices.ContainsFunc(row, startsWithNumbers)
}

func (t *tableReader) chooseColumns() error {
	var fault error
	all := t.table.Sample
	all.Nested = nil
	find := func(flag, value string) int {
		if value == "" {
			return -1
		}
		column, err := all.Find(flag, value)
		if err == nil && flag != "on" && slices.Contains(t.table.Nested, column) {
			err = fmt.Errorf("%s holds lists, which only --on can take", t.table.Show(column))
		}
		fault = cmp.Or(fault, input.At(t.table.Layout.Name, t.table.Line, err))
		return column
	}

	groupColumn, _, _ := strings.Cut(t.Group, "=")
	t.id, t.group = find("id", t.own(t.ID)), find("group", groupColumn)
	t.on, t.within = nil, nil
	for _, column := range t.Within {
		t.within = append(t.within, find("within", t.own(column)))
	}
	for _, column := range t.On {
		first, last, isRange := strings.Cut(t.own(column), "..")
		if _, err := all.Find("on", t.own(column)); err == nil || !isRange {
			first, last = t.own(column), t.own(column)
		}
		for i, end := find("on", first), find("on", last); i <= end && i >= 0; i++ {
			t.on = append(t.on, i)
		}
	}
	if fault != nil {
		return fault
	}
	return input.At(t.table.Layout.Name, t.table.Line, t.checkCoordinates())
}

// checkCoordinates also gives a NumPy array all the columns that have no other use.
func (t *tableReader) checkCoordinates() error {
	t.firstRow = 1
	if t.table.Layout.Format == numpy.DenseName {
		t.firstRow = 0
		for i := 0; i < t.table.Width && len(t.On) == 0; i++ {
			if i != t.id && i != t.group && !slices.Contains(t.within, i) {
				t.on = append(t.on, i)
			}
		}
	}

	switch distinct := slices.Compact(slices.Sorted(slices.Values(t.on))); {
	case len(t.on) == 0:
		return errors.New("name the coordinates with --on, as in --on x,y, or --on first..last for a run of columns")
	case len(distinct) < len(t.on):
		return errors.New("--on names a column twice")
	case slices.ContainsFunc(t.on, t.holdsVectors):
		return nil // the rows will show the dimensions
	case t.width > 0 && len(t.on) != t.width:
		return fmt.Errorf("its points have %d coordinates, and those before them have %d; the dimensions must agree", len(t.on), t.width)
	}
	for _, column := range t.on[min(len(t.on), len(t.columns)):] {
		t.columns = append(t.columns, t.table.Show(column))
	}
	return nil
}

func (t *tableReader) addRow(row *table.Row) error {
	name := t.firstRow + t.rows
	t.rows++
	t.report.Rows++

	t.point = t.point[:0]
	for i, column := range t.on {
		if i == len(t.starts) {
			t.starts = append(t.starts, len(t.point))
		}
		if t.starts[i] != len(t.point) {
			return fmt.Errorf("%s has another number of coordinates than in the rows above", t.table.Show(t.on[i-1]))
		}
		switch err := t.addCell(&row.Cells[column]); {
		case errors.Is(err, errMissing) && t.Reading.Missing == "skip":
			t.report.Missing++
			return nil
		case err != nil:
			return fmt.Errorf("%s: %w", t.table.Show(column), err)
		}
	}

	side, err := t.sideOf(row)
	if err != nil {
		return err
	}
	if t.id >= 0 {
		if name, err = t.nameOf(row); err != nil {
			return err
		}
	}
	t.text = t.text[:0]
	for _, column := range t.within {
		if row.Cells[column].Kind == table.Blank {
			return fmt.Errorf("%s is blank, so --within cannot place the row", t.table.Show(column))
		}
		t.text = row.Cells[column].Append(append(t.text, 0))
	}
	return t.add(t.point, side, name, t.text)
}

func (t *tableReader) sideOf(row *table.Row) (names.Side, error) {
	if t.group < 0 {
		return t.side, nil
	}
	cell := &row.Cells[t.group]
	if cell.IsMissing() {
		return 0, fmt.Errorf("%s has no value, so --group cannot tell the row's side", t.table.Show(t.group))
	}

	_, value, _ := strings.Cut(t.Group, "=")
	wanted, wantedErr := strconv.ParseFloat(value, 64)
	x, err := cell.Float(t.notation)
	if strings.EqualFold(strings.TrimSpace(cell.String()), value) || wantedErr == nil && err == nil && x == wanted {
		return names.Left, nil
	}
	return names.Right, nil
}

func (t *tableReader) nameOf(row *table.Row) (names.Token, error) {
	t.text = row.Cells[t.id].Append(t.text[:0])
	if len(t.text) == 0 || !utf8.Valid(t.text) {
		return 0, fmt.Errorf("the id in %s is blank, or is not UTF-8", t.table.Show(t.id))
	}
	if !t.Held.Add(t.file, idBytes+3*int64(len(t.text))) {
		return 0, nil
	}
	token, known := t.index.Table.Token(t.text), t.index.Len()
	if int(t.index.ID(t.side, token)) < known {
		return 0, fmt.Errorf("the id %s is repeated", input.Show(t.text))
	}
	return token, nil
}
