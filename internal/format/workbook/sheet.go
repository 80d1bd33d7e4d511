package workbook

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"example.com/augmatch/internal/format/text"
)

// rowsProbed is how many rows show whether a sheet holds a table.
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
	merges := newMerger(s)
	err := s.eachRow(book, func(row int, cells []string) error {
		cells, err := merges.fill(row, cells)
		if err != nil {
			return err
		}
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
	if merges.unfilled != "" {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the text in %s is merged across columns, and is read in the first only; unmerge it if it stands for each", merges.unfilled))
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

// eachRow calls visit with the cells of each row, from 1 to the last that has a value.
func (s *Sheet) eachRow(book *excelize.File, visit func(row int, cells []string) error) error {
	var iterators [2]*excelize.Rows
	for i := range iterators {
		rows, err := book.Rows(s.Name)
		if err != nil {
			return fmt.Errorf("the workbook is damaged: %w", err)
		}
		defer closeRows(rows)
		iterators[i] = rows
	}
	stored := iterators[0]
	shown := iterators[1]

	styles := newStyles(book)
	hasClocks := slices.ContainsFunc(s.survey.marks, func(m mark) bool { return m.storage == asNumber && styles.of(m.style) >= clock })
	for row := 1; row <= s.survey.filled.bottom && stored.Next(); row++ {
		cells, err := stored.Columns(raw)
		if err != nil {
			return fmt.Errorf("row %d of the workbook is damaged: %w", row, err)
		}
		var forms []string
		if hasClocks && shown.Next() {
			forms, _ = shown.Columns() // the same row was just read without a fault
		}

		for i := range cells {
			switch m := s.survey.markAt(int64(row), i+1); {
			case m.storage == asNothing:
				cells[i] = "0" // so that its column still looks like numbers; Restore gives it away
			case m.storage == asTruth:
				cells[i] = strings.ToUpper(strconv.FormatBool(cells[i] == "1"))
			case m.storage == asNumber && m.style != 0 && i < len(forms):
				cells[i] = styles.meaning(m.style, cells[i], forms[i])
			case m.storage == asNumber && m.style != 0:
				cells[i] = styles.meaning(m.style, cells[i], cells[i])
			}
		}
		if err := visit(row, cells); err != nil {
			return err
		}
	}
	return stored.Error()
}
