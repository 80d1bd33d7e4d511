package input

import (
	"fmt"
	"slices"
)

// tableLayout describes the formats that have columns: delimited text, JSON Lines and Parquet.
type tableLayout struct {
	roles
	Keys      []string `json:",omitempty"` // JSON Lines: the name of each column
	Fields    int
	Delimiter byte
	Notation  notation
	HashRows  bool // a row that starts like a comment is an edge, if it reads as one
	Optional  bool // columns after those in use may come and go
}

// cells is the start of a table, as text.
type cells struct {
	header []string // nil if there is none
	rows   [][]string
	width  int
}

func (c cells) values(i int) []string {
	var values []string
	for _, row := range c.rows {
		if i < len(row) && row[i] != "" {
			values = append(values, row[i])
		}
	}
	return values
}

// rowsDescribed is how many rows decide what kind of values a column has.
const rowsDescribed = 200

func (c cells) columns() []column {
	c.rows = c.rows[:min(len(c.rows), rowsDescribed)]
	columns := make([]column, c.width)
	for i := range columns {
		values := c.values(i)
		numbers, clocks, counts := 0, 0, 0
		var before int64
		for row, value := range values {
			whole, isWhole := wholeNumber([]byte(value))
			if isWhole || isNumber([]byte(value)) {
				numbers++
			}
			// Seconds or milliseconds, from 1995 to 2036.
			if isWhole && (whole > 8e8 && whole < 21e8 || whole > 8e11 && whole < 21e11) {
				clocks++
			}
			if isWhole && (row == 0 && whole <= 1 || row > 0 && whole == before+1) {
				counts++
			}
			before = whole
		}
		all := max(1, len(values))
		columns[i] = column{numeric: 2*numbers >= all, clock: clocks == all, counter: counts == all, empty: len(values) == 0 && len(c.rows) > 0}
		if i < len(c.header) {
			columns[i].name = c.header[i]
		}
	}
	return columns
}

// assignRoles chooses the columns, says which, and warns of what looks wrong.
func (l *Layout) assignRoles(kind string, table cells, o Options) error {
	c, err := chooseRoles(table.columns(), table.header != nil, o)
	if err != nil {
		return err
	}
	l.Table.roles, l.Table.Fields, l.Weighted, l.Note = c.roles, table.width, c.Weight != noColumn, kind+"; "+c.note()
	if l.Weighted && table.header == nil && o.Weight == "" && !c.columns[c.Weight].numeric && c.Weight < len(table.rows[0]) {
		if _, err := parseNumber([]byte(table.rows[0][c.Weight]), likelyPoint); err != nil {
			return fmt.Errorf("%w; pass --weight none if that column holds no weights, or --header yes if this row names the columns", err)
		}
	}
	if l.Weighted && o.Weight == "" && c.columns[c.Weight].clock && table.header == nil {
		l.warn("the weights look like timestamps; --weight none gives every edge weight 1")
	}
	if !l.Bipartite && c.suggestsTwoKinds() {
		sources := table.values(c.Source)
		slices.Sort(sources)
		for _, target := range table.values(c.Target) {
			if _, both := slices.BinarySearch(sources, target); both {
				l.warn(fmt.Sprintf("%s occurs under both %s and %s, and is read as one vertex; pass --bipartite if these are different kinds of thing",
					Show([]byte(target)), c.describe(c.Source), c.describe(c.Target)))
				break
			}
		}
	}
	return nil
}

// chooseNotation takes the first weight that reads only one way as the sign of how all are written.
func chooseNotation(weights []string, o Options, delimiter byte) notation {
	if o.Decimal != "" {
		return notation(o.Decimal)
	}
	for _, weight := range weights {
		if point, comma := readings([]byte(weight)); point && !comma {
			return decimalPoint
		} else if comma && !point {
			return decimalComma
		}
	}
	if delimiter == ';' {
		return undecided // spreadsheets write semicolons where the comma is the decimal mark
	}
	return likelyPoint
}
