package workbook

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"

	"example.com/augmatch/internal/format/archive"
)

// Check looks for what the library passes over in silence: XML that breaks off, which is an
// error, and formulas that have no result, of which it warns.
func Check(z *archive.Zip) (warnings []string, err error) {
	uncalculated := 0
	for _, name := range z.Names {
		if path.Dir(name) != "xl/worksheets" || path.Ext(name) != ".xml" {
			continue
		}

		sheet, err := z.Open(name)
		if err != nil {
			return nil, err
		}
		count, err := countUncalculated(sheet)
		if err != nil {
			return nil, fmt.Errorf("the workbook is damaged: %w", err)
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
	for decoder := xml.NewDecoder(sheet); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return count, nil
		}
		if err != nil {
			return 0, err
		}

		switch t := token.(type) {
		case xml.StartElement:
			if t.Name.Local == "c" {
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
