package delimited

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
)

// shape is a sample seen as a matrix: its labels, if it has them, and its cells.
type shape struct {
	above        []record // titles
	top          record   // the header, or else the first row
	corner       string
	columnLabels []string
	rowLabels    []string
	cells        [][]string
	columns      int
	doubts       []string // about labels that could as well be cells
}

// hasAllLabels reports whether each row and each column has a label of its own.
func (s shape) hasAllLabels() bool {
	return areLabels(s.rowLabels) && areLabels(s.columnLabels) && !edgelist.NamesEnds(s.top.fields)
}

func isText(field string) bool { return !number.IsMissing([]byte(field)) && !isNumber(field) }

func countOf(fields []string, is func(string) bool) int {
	count := 0
	for _, field := range fields {
		if is(field) {
			count++
		}
	}
	return count
}

// mostlyText judges by the first fields only, since a row may have a million.
func mostlyText(fields []string) bool {
	fields = fields[:min(len(fields), table.RowsDescribed)]
	return countOf(fields, isText) > countOf(fields, isNumber)
}

func isTitle(r record, width int) bool {
	filled := countOf(r.fields, func(field string) bool { return field != "" })
	return slices.ContainsFunc(r.fields, isText) && (filled == 1 && width > 2 || r.width != width && r.width != width-1)
}

// shapeOf finds the labels of a matrix. There must be a record.
func shapeOf(records []record, whole bool, o format.Options) shape {
	width, _ := commonest(records[min(1, len(records)-1):])
	titles := 0
	for titles < mostTitles && titles+2 < len(records) && isTitle(records[titles], width) {
		titles++
	}

	s := shape{above: records[:titles], top: records[titles]}
	rows := cellsOf(records[titles:], width).Rows
	if s.top.width == width-1 && o.Header != "no" && (s.top.quoted || mostlyText(s.top.fields)) {
		rows[0] = append([]string{""}, rows[0]...) // R leaves out the corner
	}

	// Some programs end every row with a separator.
	filled := 0
	for _, row := range rows {
		filled = max(filled, len(row))
	}
	if filled < width && (whole || filled == width-1) {
		width = filled
	}

	hasHeader, hasRowLabels := s.findLabels(rows, width, whole, o)
	first := 0
	if hasRowLabels {
		first = 1
		s.rowLabels = []string{}
	}
	if hasHeader {
		s.corner = rows[0][0]
		s.columnLabels = rows[0][first:]
		width = len(rows[0])
		rows = rows[1:]
	}

	s.columns = width - first
	s.cells = slices.Grow(s.cells, len(rows))
	for _, row := range rows {
		if hasRowLabels {
			s.rowLabels = append(s.rowLabels, row[0])
		}
		s.cells = append(s.cells, row[first:])
	}
	return s
}

// findLabels decides whether the first row and the first column are labels. Words are; numbers
// need a sign, such as an empty corner or being unlike the cells.
func (s *shape) findLabels(rows [][]string, width int, whole bool, o format.Options) (header, rowLabels bool) {
	corner := rows[0][0]
	across := rows[0][1:]
	var down []string
	var inner [][]string
	for _, row := range rows[1:] {
		down = append(down, row[0])
		inner = append(inner, row[1:])
	}
	cells := pooled(inner)

	header = mostlyText(across) || len(across) == 0 && isText(corner)
	rowLabels = mostlyText(down) || len(down) == 0 && !header && isText(corner)
	switch {
	case corner == "" && (header || areLabels(across) && areLabels(down) && !hasEmptyDiagonal(rows)):
		if !header && !rowLabels && !isRun(across) && !cells.Fraction && !isSubset(down, across) {
			s.doubt(o.Header, "the corner is empty, so the first row and column are read as labels; pass --header no if they are weights")
		}
		header = true
		rowLabels = rowLabels || o.Header != "no"
	case header && rowLabels:
	case header:
		isNamed := edgelist.IsRowWord(corner) || isSeries(across) && !isSeries(rows[0]) || len(across) > 2 && isSubset(down, across)
		rowLabels = areLabels(down) && (isNamed || !isSeries(rows[0]) && !isMirrored(rows[1:]) && areUnlike(down, cells))
		if rowLabels && !isNamed && !cells.Fraction {
			s.doubt(o.Source, "the first column is read as the rows' labels; pass --source none if it holds weights")
		}
	case rowLabels:
		header = areLabels(across) && areUnlike(across, cells)
		if header && !cells.Fraction {
			s.doubt(o.Header, "the first row is read as the columns' labels; pass --header no if it holds weights")
		}
	case isText(corner):
		header = true
		rowLabels = true
	case !isMirrored(rows):
		header = s.hasNumberedColumns(rows, whole && len(rows) == width, cells, o)
		rowLabels = !header && s.hasNumberedRows(rows, cells, o)
	}

	if o.Header != "" {
		header = o.Header == "yes"
	}
	if o.Format == grid.Name && o.Source != "" {
		rowLabels = o.Source != grid.NoLabels
	}
	return header, rowLabels
}

// hasNumberedColumns weighs a first row that counts from 0, as pandas writes it without an index.
func (s *shape) hasNumberedColumns(rows [][]string, square bool, cells table.Column, o format.Options) bool {
	switch {
	case len(rows[0]) < 2 || !countsFromZero(rows[0]):
		return false
	case cells.Fraction:
		return true
	case square || len(rows[0]) == 2:
		s.doubt(o.Header, "the first row counts from 0, but is read as weights; pass --header yes if it holds the columns' labels")
		return false
	}
	s.doubt(o.Header, "the first row counts from 0, and is read as the columns' labels; pass --header no if it holds weights")
	return true
}

// hasNumberedRows weighs a first column that counts the rows, as pandas writes it without a header.
func (s *shape) hasNumberedRows(rows [][]string, cells table.Column, o format.Options) bool {
	first := table.Sample{Rows: rows, Width: 2}.Describe()
	switch {
	case !first[0].Counter || len(rows) < 2 || len(rows[0]) < 3:
		return false
	case cells.Fraction && (len(rows) > 2 || first[0].Min == 0):
		return true
	case len(rows) < 4 || first[1].Sorted:
		s.doubt(o.Source, "the first column counts the rows, but is read as weights; pass --source 1 if it holds their labels")
		return false
	}
	s.doubt(o.Source, "the first column counts the rows, and is read as their labels; pass --source none if it holds weights")
	return true
}

func (s *shape) doubt(flag, warning string) {
	if flag == "" {
		s.doubts = append(s.doubts, warning)
	}
}

// pooled describes the cells of the top left corner as if they were one column.
func pooled(rows [][]string) table.Column {
	const side = 14 // its square is within table.RowsDescribed

	all := table.Sample{Width: 1}
	for _, row := range rows[:min(len(rows), side)] {
		for _, cell := range row[:min(len(row), side)] {
			all.Rows = append(all.Rows, []string{cell})
		}
	}
	return all.Describe()[0]
}

func areLabels(fields []string) bool {
	return len(fields) > 0 && !slices.Contains(fields, "") && table.Distinct(fields) == len(fields)
}

// areUnlike reports whether whole numbers count up, or are of another kind or size than the cells.
func areUnlike(fields []string, cells table.Column) bool {
	outside := 0
	for _, field := range fields {
		x, ok := number.Whole([]byte(field))
		if !ok {
			return false
		}
		if float64(x) > 2*cells.Max {
			outside++
		}
	}
	return len(fields) > 1 && (isRun(fields) && (len(fields) > 2 || cells.Fraction) || len(fields) > 2 && (cells.Fraction || outside == len(fields)))
}

func isSubset(some, all []string) bool {
	sorted := slices.Sorted(slices.Values(all))
	return len(some) > 0 && !slices.ContainsFunc(some, func(label string) bool {
		_, found := slices.BinarySearch(sorted, label)
		return !found
	})
}

// isRun reports whether the fields are whole numbers that rise by one.
func isRun(fields []string) bool { return isSeries(fields) && isNumber(fields[0]) }

// isSeries reports whether labels are one word with rising numbers, or letters in order.
func isSeries(labels []string) bool {
	if len(labels) < 2 {
		return false
	}

	stem := strings.TrimRight(labels[0], "0123456789")
	start, err := strconv.Atoi(labels[0][len(stem):])
	for i, label := range labels {
		digits, hasStem := strings.CutPrefix(label, stem)
		n, isWhole := number.Whole([]byte(digits))
		numbered := err == nil && hasStem && isWhole && n == int64(start+i)
		lettered := len(labels) > 3 && len(label) == 1 && len(stem) == 1 && int(label[0]) == int(stem[0])+i
		if !numbered && !lettered {
			return false
		}
	}
	return true
}

func cellAt(rows [][]string, i, j int) float64 {
	if j < len(rows[i]) {
		if x, ok := number.Guess([]byte(rows[i][j])); ok && !math.IsNaN(x) {
			return x
		}
	}
	return math.Inf(1)
}

func hasEmptyDiagonal(rows [][]string) bool {
	for i, row := range rows[:min(len(rows), len(rows[0]))] {
		if i < len(row) && row[i] != "" {
			return false
		}
	}
	return !isSubset(rows[0][1:], table.Sample{Rows: rows}.Values(0)) || len(rows) > 1 && len(rows[0]) == len(rows) && !isRun(rows[0][1:])
}

// isMirrored reports whether the top left corner of the cells is symmetric.
func isMirrored(rows [][]string) bool {
	if len(rows) < 3 {
		return false
	}
	for i := range min(len(rows), 20) {
		for j := range i {
			if format.Coarse(cellAt(rows, i, j)) != format.Coarse(cellAt(rows, j, i)) {
				return false
			}
		}
	}
	return true
}
