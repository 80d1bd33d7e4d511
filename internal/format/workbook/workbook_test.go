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
