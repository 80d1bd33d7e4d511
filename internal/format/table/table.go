// Package table is rows of typed cells, whatever file they come from.
//
// A format gives a Sample of a table's start, and then its rows. An interpreter chooses columns
// from the sample and gives the rows a meaning: packages edgelist and grid read a graph, and
// package results reads capacities, pairs and certificates. input.OpenTable opens any file as a table.
package table

import (
	"github.com/parquet-go/parquet-go"
)

// Row is a row of a table. It and its cells' text are valid only during the visit.
type Row struct {
	Line  int64  // from 1: the line of a text, or else the number of the row
	Cells []Cell // by column

	// Where rows give their values by name: the names in this row that the sample did not have.
	Unknown []string

	Stored []Stored // by column, in Parquet, if the reader was asked to keep them
}

// Stored is a value as Parquet holds it, so that it can be written again with its own type.
type Stored struct {
	Type  parquet.Type
	Value parquet.Value
}

// Value is a cell with its form in Parquet. Stored is zero unless it came from there.
type Value struct {
	Cell
	Stored Stored
}

// Value returns cell i, which lasts only as long as the row.
func (r *Row) Value(i int) Value {
	v := Value{Cell: r.Cells[i]}
	if r.Stored != nil {
		v.Stored = r.Stored[i]
	}
	return v
}

// Filled returns the cells up to the last that is not blank.
func (r *Row) Filled() []Cell {
	cells := r.Cells
	for len(cells) > 0 && cells[len(cells)-1].Kind == Blank {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// Strings returns the text of each cell.
func Strings(cells []Cell) []string {
	texts := make([]string, len(cells))
	for i := range cells {
		texts[i] = cells[i].String()
	}
	return texts
}

// Visitor is given each row. An error ends the reading, and is reported at the row's file and line.
type Visitor func(row *Row) error
