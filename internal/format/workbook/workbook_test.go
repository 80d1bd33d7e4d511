package workbook_test

import (
	"archive/zip"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"example.com/augmatch/internal/format/formattest"
	"example.com/augmatch/internal/format/input"
)

const first = "Sheet1"

type book struct {
	*excelize.File
	t *testing.T
}

func newBook(t *testing.T) book { return book{excelize.NewFile(), t} }

// fill writes rows of cells, which commas separate, from column B and row 3.
func (b book) fill(sheet string, rows ...string) book {
	_, err := b.NewSheet(sheet)
	require.NoError(b.t, err)
	for i, row := range rows {
		for j, cell := range strings.Split(row, ",") {
			require.NoError(b.t, b.SetCellDefault(sheet, fmt.Sprintf("%c%d", 'B'+j, 3+i), cell))
		}
	}
	return b
}

func (b book) String() string {
	buffer, err := b.WriteToBuffer()
	require.NoError(b.t, err)
	return buffer.String()
}

func TestTables(t *testing.T) {
	two := newBook(t).fill(first, "a,b,1").fill("Other", "c,d,2").String()
	formattest.Doubted(t, []formattest.Doubt{
		{Content: newBook(t).fill(first, "Pairs", "", "from,to,weight", "Old Mill,b,1.5", "", "b,c,2").String(), Want: "Old Mill-b=1.5 b-c=2"},
		{Content: newBook(t).fill(first, ",x,y", "a,1,2", "b,3,").String(), Want: "a-x=1 a-y=2 b-x=3"},
		{Content: newBook(t).fill(first, "0.5,0.25").String(), Want: "1-1=0.5 1-2=0.25", Options: formattest.With(input.Reading{Format: "matrix"})},
		{Content: newBook(t).fill(first, "A note").fill("Edges", "a,b,1").String(), Want: "a-b=1"},
		{Content: two, Want: "a-b=1", Flag: "--member"},
		{Content: two, Want: "c-d=2", Options: formattest.With(input.Reading{Member: "Other"})},
	})
	formattest.Refused(t, []formattest.Refusal{{Content: newBook(t).fill(first, "a,b,1", "b,c,2", "c,d,x").String(), Want: "g:5:"}})
}

func TestNumbersAreReadAsStoredAndDatesAsShown(t *testing.T) {
	b := newBook(t).fill(first, "home,away,points,played", "a,b,0.126")
	percent, err := b.NewStyle(&excelize.Style{NumFmt: 9})
	require.NoError(t, err)
	require.NoError(t, b.SetCellStyle(first, "D4", "D4", percent))
	require.NoError(t, b.SetCellValue(first, "E4", time.Date(2024, 3, 5, 0, 0, 0, 0, time.UTC)))

	formattest.Doubted(t, []formattest.Doubt{
		{Content: b.String(), Want: "a-b=0.126"},
		{Content: b.String(), Want: "a-2024-03-05=0.126", Options: formattest.With(input.Reading{Source: "home", Target: "played"})},
	})
}

// rewritten returns the workbook with its sheet's XML changed.
func rewritten(b book, change func(string) string) string {
	content := b.String()
	archive, err := zip.NewReader(strings.NewReader(content), int64(len(content)))
	require.NoError(b.t, err)

	var members []formattest.Member
	for _, file := range archive.File {
		r, err := file.Open()
		require.NoError(b.t, err)
		data, err := io.ReadAll(r)
		require.NoError(b.t, err)

		member := formattest.Member{Name: file.Name, Content: string(data)}
		if strings.HasSuffix(file.Name, "sheet1.xml") {
			member.Content = change(member.Content)
		}
		members = append(members, member)
	}
	return formattest.Zip(members...)
}

func TestWhatTheLibraryPassesOver(t *testing.T) {
	b := newBook(t).fill(first, ",x,y", "a,1,2", "b,3,4")
	cut := rewritten(b, func(xml string) string { return xml[:strings.LastIndex(xml, "<row")] })
	formattest.Refused(t, []formattest.Refusal{{Content: cut, Want: "damaged"}})

	uncalculated := rewritten(b, func(xml string) string { return strings.Replace(xml, "<v>4</v>", "<f>2+2</f><v/>", 1) })
	formattest.Refused(t, []formattest.Refusal{{Content: uncalculated, Want: "g:5: in column 2 of the matrix, the weight is a formula that was never calculated"}})
}

func (b book) style(cells, code string) book {
	style, err := b.NewStyle(&excelize.Style{CustomNumFmt: &code})
	require.NoError(b.t, err)
	from, to, _ := strings.Cut(cells, ":")
	require.NoError(b.t, b.SetCellStyle(first, from, to, style))
	return b
}

func (b book) merge(from, to string) book {
	require.NoError(b.t, b.MergeCell(first, from, to))
	return b
}

func TestOnlyTheStyleOfADateMakesOne(t *testing.T) {
	pair := func(source, code string) string {
		return newBook(t).fill(first, "source,target,weight", source+",x,2").style("B4:B4", code).style("D4:D4", `0 "marks"`).String()
	}
	formattest.Doubted(t, []formattest.Doubt{
		{Content: pair("12345", "000-00-0000"), Want: "12345-x=2"},
		{Content: pair("46083.375", "h:mm"), Want: "2026-03-02 09:00:00-x=2"},
		{Content: pair("46083", "dddd"), Want: "2026-03-02-x=2"},
		{Content: pair("0.375", "h:mm"), Want: "9:00-x=2"},
	})
}

func TestADecimalCommaLeavesStoredNumbersAlone(t *testing.T) {
	comma := formattest.With(input.Reading{Decimal: "comma"})
	list := newBook(t).fill(first, "source,target,weight", "1,2,1.125", "2,3")
	require.NoError(t, list.SetCellStr(first, "D5", "2,5"))
	formattest.Doubted(t, []formattest.Doubt{
		{Content: list.String(), Want: "1-2=1.125 2-3=2.5", Options: comma},
		{Content: newBook(t).fill(first, ",x,y", "a,1.125,2").String(), Want: "a-x=1.125 a-y=2", Options: comma},
	})
}

func TestWhatASheetShowsAndHides(t *testing.T) {
	hidden := newBook(t).fill(first, "source,target,weight", "a,x,1", "b,y,2")
	require.NoError(t, hidden.SetRowVisible(first, 5, false))
	narrow := newBook(t).fill(first, ",x,y", "a,1,2")
	require.NoError(t, narrow.SetColVisible(first, "D", false))

	formattest.Doubted(t, []formattest.Doubt{
		{Content: newBook(t).fill(first, "source,target,weight", "a,x,1", ",y,2").merge("B4", "B5").String(), Want: "a-x=1 a-y=2"},
		{Content: newBook(t).fill(first, "Rota", ",x,y", "a,2", "b,3,4").merge("B3", "D3").merge("C5", "D5").String(), Want: "a-x=2 a-y=2 b-x=3 b-y=4"},
		{Content: hidden.String(), Want: "a-x=1 b-y=2", Flag: "hidden rows"},
		{Content: narrow.String(), Want: "a-x=1 a-y=2", Flag: "from column D"},
	})
}

func TestFormulasThatHoldAZero(t *testing.T) {
	sheet := func(awaitsCalculation bool, second string) string {
		b := newBook(t).fill(first, "source,target,weight", "a,x,77", "b,y,88")
		require.NoError(t, b.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: &awaitsCalculation}))
		return rewritten(b, strings.NewReplacer("<v>77</v>", "<f>A1</f><v>0</v>", "<v>88</v>", "<f>A2</f><v>"+second+"</v>").Replace)
	}
	formattest.Refused(t, []formattest.Refusal{{Content: sheet(true, "0"), Want: "g:4: the weight is a formula that was never calculated"}})
	formattest.Doubted(t, []formattest.Doubt{{Content: sheet(false, "0"), Want: "a-x=0 b-y=0"}, {Content: sheet(true, "3"), Want: "a-x=0 b-y=3"}})
}

func TestAStrayCellInTheFarCorner(t *testing.T) {
	stray := rewritten(newBook(t).fill(first, "a,b,1"), func(xml string) string {
		return strings.Replace(xml, "</sheetData>", `<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>`, 1)
	})
	formattest.Refused(t, []formattest.Refusal{{Content: stray, Want: "reaches to XFD1048576"}})
}

// bare returns the least workbook around the content of a sheet. Style 1 is a time of day.
func bare(cells string) string {
	return formattest.Zip(
		formattest.Member{Name: "xl/workbook.xml", Content: `<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">` +
			`<sheets><sheet name="S" sheetId="1" r:id="one"/></sheets></workbook>`},
		formattest.Member{Name: "_rels/.rels", Content: `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="book" Target="xl/workbook.xml" ` +
			`Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>`},
		formattest.Member{Name: "xl/_rels/workbook.xml.rels", Content: `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="one" Target="worksheets/sheet1.xml"/></Relationships>`},
		formattest.Member{Name: "xl/styles.xml", Content: `<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><cellXfs><xf/><xf numFmtId="20"/></cellXfs></styleSheet>`},
		formattest.Member{Name: "xl/worksheets/sheet1.xml", Content: "<worksheet>" + cells + "</worksheet>"},
	)
}

func TestABareWorkbook(t *testing.T) {
	formattest.Doubted(t, []formattest.Doubt{{Content: bare(`<sheetData><row><c><v>1</v></c><c><v>2</v></c><c><v>3</v></c></row></sheetData>`), Want: "1-2=3"}})
}

// A mutated zip fails its checksum, so the sheet's XML is mutated instead.
func FuzzSheet(f *testing.F) {
	f.Add(`<sheetData><row r="1"><c r="A1" t="inlineStr"><is><t>a</t></is></c><c r="B1" s="1"><v>0.5</v></c><c><f>A1</f><v>0</v></c></row>` +
		`<row hidden="1"><c t="b"><v>1</v></c><c t="e"><v>#N/A</v></c></row></sheetData><mergeCells><mergeCell ref="B1:C2"/></mergeCells>`)
	f.Add(`<cols><col min="1" max="2" hidden="1"/></cols><sheetData><row><c><v>1</v></c><c><v>2</v></c><c t="s"><v>0</v></c></row></sheetData>`)
	f.Fuzz(func(t *testing.T, cells string) {
		if _, _, err := formattest.Read(t, "g", bare(cells), input.Options{}); err != nil {
			require.Regexp(t, "^g:", err.Error())
			require.NotContains(t, err.Error(), "runtime error")
		}
	})
}
