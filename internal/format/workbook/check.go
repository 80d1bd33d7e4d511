package workbook

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"example.com/augmatch/internal/format/archive"
	"example.com/augmatch/internal/format/markup"
)

var streamedPart = regexp.MustCompile(`(?i)^xl/(worksheets/[^/]*|sharedStrings)\.xml$`)

// place is a cell's row and column, from 1, in the order of a sheet.
type place int64

func placeOf(row int64, column int) place { return place(row<<16 | int64(column)) }

// survey is what the library does not tell of a workbook.
type survey struct {
	uncalculated int
	texts        map[string][]place // the cells that are stored as text, by the base name of the sheet's file
}

// check looks for what the library passes over in silence: XML that breaks off, which is an
// error, formulas that have no result, and which cells are text. It also keeps the library from
// tags and rows that no spreadsheet writes, and that would exhaust memory.
func check(z *archive.Zip) (survey, error) {
	s := survey{texts: map[string][]place{}}
	for _, name := range z.Names {
		if !streamedPart.MatchString(name) {
			continue
		}

		sheet, err := z.Open(name)
		if err != nil {
			return s, err
		}
		s.texts[path.Base(name)], err = s.scan(sheet)
		if err != nil {
			return s, fmt.Errorf("in the workbook, %w", err)
		}
	}
	return s, nil
}

// scan returns the cells of a sheet that are stored as text.
func (s *survey) scan(sheet io.Reader) (texts []place, err error) {
	var kind string
	var hasFormula, inValue, hasValue bool
	var row, column, cells int
	for document := markup.NewReader(sheet); ; {
		token, err := document.Token()
		if errors.Is(err, io.EOF) {
			slices.Sort(texts)
			return texts, nil
		}
		if err != nil {
			return nil, err
		}

		switch t := token.(type) {
		case xml.StartElement:
			switch t.Name.Local {
			case "row":
				given, _ := strconv.Atoi(markup.Attribute(t, "r")) // without a number, it is the next
				row = max(given, row+1)
				column = 0
				cells = 0
			case "c":
				given, _, _ := excelize.CellNameToCoordinates(markup.Attribute(t, "r"))
				column = max(given, column+1)
				cells++
				kind = markup.Attribute(t, "t")
				hasFormula = false
				hasValue = false
				if kind == "s" || kind == "str" || kind == "inlineStr" {
					texts = append(texts, placeOf(int64(row), column))
				}
			case "f":
				hasFormula = true
			}
			if cells > excelize.MaxColumns {
				return nil, errors.New("a row has more than 16,384 cells")
			}
			inValue = t.Name.Local == "v"
		case xml.CharData:
			hasValue = hasValue || inValue
		case xml.EndElement:
			inValue = false
			if t.Name.Local == "c" && hasFormula && !hasValue && kind != "str" {
				s.uncalculated++
			}
		}
	}
}
