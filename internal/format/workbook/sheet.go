package workbook

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/xuri/excelize/v2"

	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

// rowsProbed is how many rows show whether a sheet holds a table, and whether that has dates.
const rowsProbed = 300

// raw asks for numbers as they are stored, and not rounded as they are shown.
var raw = excelize.Options{RawCellValue: true}

// line is a row of the sheet, from its first cell that is not empty to its last.
type line struct {
	from, to int
	text     []byte
}

func (s *Sheet) read(book *excelize.File) error {
	var lines []line
	size := 0
	next := int64(1)
	err := eachRow(book, s.Name, func(cells []string) error {
		l := lineOf(cells)
		lines = append(lines, l)
		s.firstLines = append(s.firstLines, next)
		next += 1 + int64(text.CountBreaks(l.text))
		size += len(l.text)
		if size > largestText {
			return errTooLarge
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.align(lines)
}

func lineOf(cells []string) line {
	from := slices.IndexFunc(cells, func(cell string) bool { return cell != "" })
	if from < 0 {
		return line{}
	}

	l := line{from: from, to: len(cells)}
	for cells[l.to-1] == "" {
		l.to--
	}
	for i, cell := range cells[l.from:l.to] {
		if i > 0 {
			l.text = append(l.text, '\t')
		}
		if cell != "" {
			l.text = text.AppendField(l.text, []byte(cell), '\t')
		}
	}
	return l
}

// align gives every line the columns that any uses, since a table may start anywhere in a sheet.
func (s *Sheet) align(lines []line) error {
	from := excelize.MaxColumns
	to := 0
	for _, l := range lines {
		if l.text != nil {
			from = min(from, l.from)
			to = max(to, l.to)
		}
	}

	var out []byte
	tabs := bytes.Repeat([]byte{'\t'}, to)
	started := false
	for _, l := range lines {
		switch {
		case l.text != nil:
			out = append(out, tabs[:l.from-from]...)
			out = append(out, l.text...)
			out = append(out, tabs[:to-l.to]...)
			started = true
		case started:
			out = append(out, tabs[:to-from-1]...)
		}
		out = append(out, '\n')

		if len(out) > largestText {
			return errTooLarge
		}
	}
	s.Text = out
	s.firstColumn = from
	return nil
}

// eachRow calls visit with the cells of each row. Dates and truth values are stored as numbers,
// and only their shown form gives them away, so that is read alongside for as long as it may matter.
func eachRow(book *excelize.File, sheet string, visit func([]string) error) error {
	var iterators [2]*excelize.Rows
	for i := range iterators {
		rows, err := book.Rows(sheet)
		if err != nil {
			return fmt.Errorf("the workbook is damaged: %w", err)
		}
		defer closeRows(rows)
		iterators[i] = rows
	}
	stored := iterators[0]
	shown := iterators[1]

	properties, err := book.GetWorkbookProps()
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	from1904 := properties.Date1904 != nil && *properties.Date1904

	disguised := false
	for row := 1; stored.Next(); row++ {
		cells, err := stored.Columns(raw)
		if err != nil {
			return fmt.Errorf("row %d of the workbook is damaged: %w", row, err)
		}

		if (disguised || row <= rowsProbed) && shown.Next() {
			forms, _ := shown.Columns() // the same row was just read without a fault
			for i := range min(len(cells), len(forms)) {
				meant := meaning(cells[i], forms[i], from1904)
				disguised = disguised || meant != cells[i]
				cells[i] = meant
			}
		}

		if err := visit(cells); err != nil {
			return err
		}
	}
	return stored.Error()
}

var (
	shownDate = regexp.MustCompile(`(?i)\d[-/.]\d\d?[-/.]\d|\d年|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)
	shownTime = regexp.MustCompile(`\d:\d\d`)
)

// meaning returns what is stored, unless what is shown reveals that it is no quantity.
func meaning(stored, shown string, from1904 bool) string {
	serial, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil || stored == shown || number.Valid([]byte(shown)):
		return stored
	case shownDate.MatchString(shown):
		moment, err := excelize.ExcelDateToTime(serial, from1904)
		if err != nil {
			return shown
		}
		if serial == float64(int64(serial)) {
			return moment.Format(time.DateOnly)
		}
		return moment.Format(time.DateTime)
	case shown == "TRUE" || shown == "FALSE" || shownTime.MatchString(shown):
		return shown
	}
	return stored
}
