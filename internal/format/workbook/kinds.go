package workbook

import (
	"encoding/xml"
	"path"
	"slices"

	"github.com/xuri/excelize/v2"

	"example.com/augmatch/internal/format/archive"
	"example.com/augmatch/internal/format/table"
)

// Restore gives a row of the text its number in the sheet, and its cells their kinds.
func (s *Sheet) Restore(row *table.Row) {
	before, _ := slices.BinarySearch(s.firstLines, row.Line)
	row.Line = int64(before + 1)

	for i := range row.Cells {
		cell := &row.Cells[i]
		switch storage := s.storageAt(row.Line, s.firstColumn+i+1); {
		case cell.Kind == table.Blank || storage == asText || storage == asTruth:
		case storage == asError:
			cell.Kind = table.Error
		case storage == asNothing:
			*cell = table.Cell{Kind: table.Error, Text: []byte(table.Uncalculated)}
		default:
			*cell = table.DigitsCell(cell.Text)
			if cell.Kind != table.Number {
				cell.Kind = table.Time // every other value was left a number
			}
		}
	}
}

// storageAt goes by the first cell of a merged area. Some libraries store 0 for every formula, and
// ask the spreadsheet to calculate them all when it opens the workbook.
func (s *Sheet) storageAt(row int64, column int) storage {
	if filled, isMerged := s.copies[placeOf(row, column)]; isMerged {
		return filled
	}
	stored := s.survey.markAt(row, column).storage
	if stored == asZero && s.awaitsCalculation && !s.survey.hasResults {
		return asNothing
	}
	return stored
}

// fileOf returns the base name of the file that holds a sheet, or "" if it cannot be told.
func fileOf(book *excelize.File, z *archive.Zip, sheet string) string {
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	content, err := z.Open("xl/_rels/workbook.xml.rels")
	if err != nil || xml.NewDecoder(content).Decode(&links) != nil {
		return ""
	}

	for _, entry := range book.WorkBook.Sheets.Sheet {
		for _, link := range links.All {
			if entry.Name == sheet && entry.ID == link.ID {
				return path.Base(link.Target)
			}
		}
	}
	return ""
}
