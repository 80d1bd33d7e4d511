package workbook

import (
	"encoding/xml"
	"path"
	"slices"

	"github.com/xuri/excelize/v2"

	"example.com/augmatch/internal/format/archive"
	"example.com/augmatch/internal/format/table"
)

// Restore gives a row of the text its number in the sheet and, if the workbook was surveyed, its cells their kinds.
func (s *Sheet) Restore(row *table.Row) {
	before, _ := slices.BinarySearch(s.firstLines, row.Line)
	row.Line = int64(before + 1)
	if !s.surveyed {
		return
	}

	for i := range row.Cells {
		cell := &row.Cells[i]
		_, isText := slices.BinarySearch(s.texts, placeOf(row.Line, s.firstColumn+i+1))
		switch {
		case isText || cell.Kind == table.Blank || string(cell.Text) == "TRUE" || string(cell.Text) == "FALSE":
		case cell.Text[0] == '#':
			cell.Kind = table.Error
		default:
			*cell = table.DigitsCell(cell.Text)
			if cell.Kind != table.Number {
				cell.Kind = table.Time // meaning leaves every other value a number
			}
		}
	}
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
