package workbook

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"example.com/augmatch/internal/format/archive"
	"example.com/augmatch/internal/format/markup"
	"example.com/augmatch/internal/format/pattern"
)

var streamedPart = pattern.Lazy(`(?i)^xl/(worksheets/[^/]*|sharedStrings)\.xml$`)

// place is a cell's row and column, from 1, in the order of a sheet.
type place int64

func placeOf(row int64, column int) place { return place(row<<16 | int64(column)) }

// storage is how a cell holds its value.
type storage uint8

const (
	asNumber storage = iota
	asText
	asTruth
	asError
	asNothing // a formula without a result
	asZero    // a formula whose result is 0, which may only stand in for one
)

// mark describes a cell that is not a plain number.
type mark struct {
	place   place
	style   int32
	storage storage
}

// area is a range of cells, with its bounds.
type area struct{ left, top, right, bottom int }

// survey is what the library does not tell of a sheet.
type survey struct {
	marks       []mark // in the order of their places
	merged      []area
	filled      area
	hiddenRows  []int // those with values
	hiddenSpans []area
	hasResults  bool // some formula has another result than 0
}

// surveyAll reads every sheet, and returns the surveys by the base names of their files. XML that
// breaks off is an error, though the library passes over it. So are tags and rows that no
// spreadsheet writes, and that would exhaust the library's memory.
func surveyAll(z *archive.Zip) (map[string]*survey, error) {
	surveys := map[string]*survey{}
	for _, name := range z.Names {
		if !streamedPart.MatchString(name) {
			continue
		}

		sheet, err := z.Open(name)
		if err != nil {
			return nil, err
		}
		var s surveyor
		if err := s.scan(sheet); err != nil {
			return nil, fmt.Errorf("in the workbook, %w", err)
		}
		surveys[path.Base(name)] = &s.survey
	}
	return surveys, nil
}

// surveyor is a survey under way.
type surveyor struct {
	survey
	row, column, cells int
	isHidden           bool

	// Of the open cell.
	kind                string
	style               int
	hasFormula, inValue bool
	hasValue, isZero    bool
}

func (s *surveyor) scan(sheet io.Reader) error {
	for document := markup.NewReader(sheet); ; {
		token, err := document.Token()
		if errors.Is(err, io.EOF) {
			slices.SortFunc(s.marks, func(a, b mark) int { return cmp.Compare(a.place, b.place) })
			return nil
		}
		if err != nil {
			return err
		}

		switch t := token.(type) {
		case xml.StartElement:
			s.open(t)
			if s.cells > excelize.MaxColumns || s.row > excelize.TotalRows {
				return errors.New("a sheet has more than 16,384 columns or 1,048,576 rows")
			}
		case xml.CharData:
			if s.inValue {
				s.hasValue = true
				s.isZero = string(t) == "0"
			}
		case xml.EndElement:
			s.inValue = false
			if t.Name.Local == "c" {
				s.closeCell()
			}
		}
	}
}

func whole(t xml.StartElement, attribute string) int {
	n, _ := strconv.Atoi(markup.Attribute(t, attribute)) // 0 stands for none
	return n
}

func isHidden(t xml.StartElement) bool {
	hidden, _ := strconv.ParseBool(markup.Attribute(t, "hidden")) // without it, false
	return hidden
}

func (s *surveyor) open(t xml.StartElement) {
	switch t.Name.Local {
	case "row":
		s.row = max(whole(t, "r"), s.row+1)
		s.column = 0
		s.cells = 0
		s.isHidden = isHidden(t)
	case "c":
		given, _, _ := excelize.CellNameToCoordinates(markup.Attribute(t, "r")) // without a name, it is the next
		s.column = max(given, s.column+1)
		s.cells++
		s.kind = markup.Attribute(t, "t")
		s.style = whole(t, "s")
		s.hasFormula = false
		s.hasValue = false
	case "f":
		s.hasFormula = true
	case "v", "t":
		s.inValue = true
	case "col":
		if isHidden(t) {
			s.hiddenSpans = append(s.hiddenSpans, area{left: whole(t, "min"), right: whole(t, "max")})
		}
	case "mergeCell":
		first, last, _ := strings.Cut(markup.Attribute(t, "ref"), ":")
		left, top, firstErr := excelize.CellNameToCoordinates(first)
		right, bottom, lastErr := excelize.CellNameToCoordinates(last)
		if firstErr == nil && lastErr == nil && left <= right && top <= bottom {
			s.merged = append(s.merged, area{left, top, right, bottom})
		}
	}
}

func (s *surveyor) closeCell() {
	m := mark{place: placeOf(int64(s.row), s.column), style: int32(s.style)}
	switch {
	case s.hasFormula && !s.hasValue && s.kind != "str":
		m.storage = asNothing
	case !s.hasValue:
		return
	case s.kind == "s" || s.kind == "str" || s.kind == "inlineStr" || s.kind == "d":
		m.storage = asText
	case s.kind == "b":
		m.storage = asTruth
	case s.kind == "e":
		m.storage = asError
	case s.hasFormula && s.isZero:
		m.storage = asZero
	}

	s.hasResults = s.hasResults || s.hasFormula && m.storage < asNothing
	if m.storage != asNumber || m.style != 0 {
		s.marks = append(s.marks, m)
	}
	if s.isHidden {
		s.hiddenRows = append(s.hiddenRows, s.row)
		s.isHidden = false
	}
	if s.filled.top == 0 {
		s.filled = area{s.column, s.row, s.column, s.row}
	}
	s.filled = area{min(s.filled.left, s.column), s.filled.top, max(s.filled.right, s.column), s.row}
}

// markAt returns the mark of a cell, which is that of a plain number if it has none.
func (s *survey) markAt(row int64, column int) mark {
	at, found := slices.BinarySearchFunc(s.marks, placeOf(row, column), func(m mark, p place) int { return cmp.Compare(m.place, p) })
	if !found {
		return mark{}
	}
	return s.marks[at]
}

// doubts tells of what the sheet holds, and does not show.
func (s *survey) doubts() (warnings []string) {
	if len(s.hiddenRows) > 0 {
		warnings = append(warnings, fmt.Sprintf("hidden rows are read like the others (%d), from row %d on; delete them if they do not count", len(s.hiddenRows), s.hiddenRows[0]))
	}
	for _, span := range s.hiddenSpans {
		if name, err := excelize.ColumnNumberToName(max(span.left, s.filled.left)); err == nil && span.left <= s.filled.right && span.right >= s.filled.left {
			return append(warnings, fmt.Sprintf("hidden columns are read like the others, from column %s on; delete them if they do not count", name))
		}
	}
	return warnings
}

// checkSize refuses a sheet whose farthest cells span more than its text may hold.
func (s *survey) checkSize() error {
	if int64(s.filled.right-s.filled.left+1)*int64(s.filled.bottom-s.filled.top+1) <= largestText {
		return nil
	}
	corner, _ := excelize.CoordinatesToCellName(s.filled.right, s.filled.bottom) // they came from such names
	return fmt.Errorf("the sheet reaches to %s, which is beyond the limit of 128 MiB as text; delete any stray cell, or save it as CSV", corner)
}
