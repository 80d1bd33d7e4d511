package results

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// A workbook is written without a library, since excelize rounds numbers to 15 digits, and a weight must
// parse back exactly.

const (
	schemas      = "http://schemas.openxmlformats.org/"
	links        = schemas + "officeDocument/2006/relationships"
	sheetSpace   = schemas + "spreadsheetml/2006/main"
	sheetType    = "application/vnd.openxmlformats-officedocument.spreadsheetml."
	declaration  = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	startOfLinks = `<Relationships xmlns="` + schemas + `package/2006/relationships">`
)

// fixedParts is all of a workbook but its one sheet.
var fixedParts = []struct{ name, content string }{
	{"[Content_Types].xml", `<Types xmlns="` + schemas + `package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/xl/workbook.xml" ContentType="` + sheetType + `sheet.main+xml"/>` +
		`<Override PartName="/xl/worksheets/sheet1.xml" ContentType="` + sheetType + `worksheet+xml"/></Types>`},
	{"_rels/.rels", startOfLinks + `<Relationship Id="rId1" Type="` + links + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
	{"xl/workbook.xml", `<workbook xmlns="` + sheetSpace + `" xmlns:r="` + links + `">` +
		`<bookViews><workbookView/></bookViews><sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>`},
	{"xl/_rels/workbook.xml.rels", startOfLinks + `<Relationship Id="rId1" Type="` + links + `/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`},
}

// startOfSheet keeps the header in view, and takes the number of columns.
const startOfSheet = declaration + `<worksheet xmlns="` + sheetSpace + `"><sheetViews><sheetView workbookViewId="0">` +
	`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>` +
	`<cols><col min="1" max="%d" width="18" customWidth="1"/></cols><sheetData>`

func (r records) writeWorkbook(w io.Writer) error {
	book := zip.NewWriter(w)
	for _, part := range fixedParts {
		file, err := book.Create(part.name)
		if err == nil {
			_, err = io.WriteString(file, declaration+part.content)
		}
		if err != nil {
			return err
		}
	}

	sheet, err := book.Create("xl/worksheets/sheet1.xml")
	if err != nil {
		return err
	}
	if err := r.writeSheet(sheet); err != nil {
		return err
	}
	return book.Close()
}

func (r records) writeSheet(w io.Writer) error {
	header := make([]table.Value, len(r.columns))
	for i, c := range r.columns {
		header[i].SetText([]byte(c.name))
	}
	xml, err := r.appendRow(fmt.Appendf(nil, startOfSheet, len(header)), 1, header)
	if err != nil {
		return err
	}

	line := 1
	for row := range r.rows {
		if _, err := w.Write(xml); err != nil {
			return err
		}
		line++
		xml, err = r.appendRow(xml[:0], line, row)
		if err != nil {
			return err
		}
	}
	_, err = w.Write(append(xml, "</sheetData></worksheet>"...))
	return err
}

// mostShown is the size from which a spreadsheet shows zeros for the last digits of an id.
const mostShown = 1e15

// appendRow stores text as text, so that no name runs as a formula or loses its zeros.
func (r records) appendRow(to []byte, line int, row []table.Value) ([]byte, error) {
	to = fmt.Appendf(to, `<row r="%d">`, line)
	for i := range row {
		place, err := excelize.CoordinatesToCellName(i+1, line)
		if err != nil {
			return nil, errors.New("a workbook holds 1,048,576 rows of 16,384 columns, and the result has more; write CSV or Parquet")
		}

		switch v := &row[i]; {
		case v.Kind == table.Blank || v.Kind == table.Number && math.IsNaN(v.Value):
		case v.Kind == table.Number && (!r.columns[i].carried || math.Abs(v.Value) < mostShown):
			to = fmt.Appendf(to, `<c r="%s"><v>%s</v></c>`, place, v.AppendPlain(nil))
		case len(v.Text) > excelize.TotalCellChars && len(utf16.Encode([]rune(string(v.Text)))) > excelize.TotalCellChars:
			return nil, fmt.Errorf("%s is longer than the 32,767 characters of a workbook's cell; write CSV or Parquet", text.Show(v.Text))
		default:
			to = fmt.Appendf(to, `<c r="%s" t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>`, place, escaped(v.String()))
		}
	}
	return append(to, "</row>"...), nil
}

// escaped writes markup as XML does, and the characters that XML cannot hold as workbooks do.
func escaped(content string) string {
	var out strings.Builder
	for at, c := range content {
		switch {
		case c == '<' || c == '>' || c == '&' || c == '\r':
			out.WriteString("&#" + strconv.Itoa(int(c)) + ";")
		case c < ' ' && c != '\t' && c != '\n', c == 0xfffe, c == 0xffff, c == '_' && isEscape(content[at:]):
			fmt.Fprintf(&out, "_x%04X_", c)
		default:
			out.WriteRune(c)
		}
	}
	return out.String()
}

// isEscape reports whether a text starts like _x0041_.
func isEscape(content string) bool {
	return len(content) > 6 && content[1] == 'x' && content[6] == '_' && strings.Trim(content[2:6], "0123456789abcdefABCDEF") == ""
}
