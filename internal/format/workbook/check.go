package workbook

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/xuri/excelize/v2"

	"example.com/augmatch/internal/format/archive"
	"example.com/augmatch/internal/format/markup"
)

var streamedPart = regexp.MustCompile(`(?i)^xl/(worksheets/[^/]*|sharedStrings)\.xml$`)

// check looks for what the library passes over in silence: XML that breaks off, which is an
// error, and formulas that have no result, of which it warns. It also keeps the library from
// tags and rows that no spreadsheet writes, and that would exhaust memory.
func check(z *archive.Zip) (warnings []string, err error) {
	uncalculated := 0
	for _, name := range z.Names {
		if !streamedPart.MatchString(name) {
			continue
		}

		sheet, err := z.Open(name)
		if err != nil {
			return nil, err
		}
		count, err := countUncalculated(sheet)
		if err != nil {
			return nil, fmt.Errorf("in the workbook, %w", err)
		}
		uncalculated += count
	}

	if uncalculated > 0 {
		warnings = append(warnings, fmt.Sprintf("formulas that were never calculated are read as empty (%d); open and save the workbook in a spreadsheet", uncalculated))
	}
	return warnings, nil
}

func countUncalculated(sheet io.Reader) (count int, err error) {
	var isText, hasFormula, inValue, hasValue bool
	cells := 0
	for document := markup.NewReader(sheet); ; {
		token, err := document.Token()
		if errors.Is(err, io.EOF) {
			return count, nil
		}
		if err != nil {
			return 0, err
		}

		switch t := token.(type) {
		case xml.StartElement:
			if t.Name.Local == "row" {
				cells = 0
			}
			if cells > excelize.MaxColumns {
				return 0, errors.New("a row has more than 16,384 cells")
			}

			if t.Name.Local == "c" {
				cells++
				isText = slices.Contains(t.Attr, xml.Attr{Name: xml.Name{Local: "t"}, Value: "str"})
				hasFormula = false
				hasValue = false
			}
			hasFormula = hasFormula || t.Name.Local == "f"
			inValue = t.Name.Local == "v"
		case xml.CharData:
			hasValue = hasValue || inValue
		case xml.EndElement:
			inValue = false
			if t.Name.Local == "c" && hasFormula && !hasValue && !isText {
				count++
			}
		}
	}
}
