package points

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
)

// This file reads a cell as one coordinate, or as a vector of them.

var errMissing = errors.New("the coordinate is missing; --missing skip leaves such rows out")

// elementsOf splits a vector such as [1, 2], or [1 2] as NumPy prints it. It returns nil for any other text.
func elementsOf(text []byte) iter.Seq[[]byte] {
	text = bytes.TrimSpace(text)
	if len(text) < 2 || text[0] != '[' || text[len(text)-1] != ']' {
		return nil
	}
	text = bytes.TrimSpace(text[1 : len(text)-1])
	if len(text) == 0 || bytes.Contains(text, []byte(",")) {
		return bytes.SplitSeq(text, []byte(","))
	}
	return bytes.FieldsSeq(text)
}

// startsWithNumbers tells a vector from a header in brackets.
func startsWithNumbers(field string) bool {
	if elements := elementsOf([]byte(field)); elements != nil {
		for first := range elements {
			return number.Valid(bytes.TrimSpace(first))
		}
	}
	return false
}

func (t *tableReader) holdsVectors(column int) bool {
	return slices.Contains(t.table.Nested, column) || slices.ContainsFunc(t.table.Values(column), startsWithNumbers)
}

// addCell adds a cell's coordinates to the point.
func (t *tableReader) addCell(cell *table.Cell) error {
	elements := elementsOf(cell.Text)
	if elements == nil {
		return t.addCoordinate(cell, t.notation)
	}
	for text := range elements {
		if err := t.addCoordinate(new(table.TextCell(bytes.TrimSpace(text))), number.DecimalPoint); err != nil {
			return err
		}
	}
	return nil
}

func (t *tableReader) addCoordinate(cell *table.Cell, notation number.Notation) error {
	x, err := cell.Float(notation)
	switch {
	case err == nil && !math.IsNaN(x):
		t.point = append(t.point, x)
		return nil
	case cell.IsMissing():
		return errMissing
	}
	return fmt.Errorf("the coordinate %s is not a number, or not one that a float can hold", input.Show(cell.Append(nil)))
}
