// Package workbook turns a sheet of an Excel workbook into tab-separated text, so that the rules
// for tables of text apply to it. Sheet.Restore gives back what the text does not hold.
package workbook

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/archive"
	"example.com/augmatch/internal/format/pattern"
	"example.com/augmatch/internal/format/text"
)

// The library holds the file in memory, and the text joins it there.
const (
	largestFile     = 128 << 20
	largestUnpacked = 512 << 20
	largestText     = 128 << 20
	largestParsed   = 16 << 20 // the styles and other parts that the library does not stream
)

var errTooLarge = errors.New("the workbook is beyond the limits of 128 MiB as a file or as text, 512 MiB unpacked, and 16 MiB of styles; save the sheet as CSV")

// Is reports whether a zip archive is a workbook.
func Is(z *archive.Zip) bool { return z.Has("xl/workbook.xml") }

// Sheet is one sheet, as text.
type Sheet struct {
	Name     string
	Text     []byte
	Warnings []string

	firstLines  []int64 // by row, since a cell may hold line breaks
	firstColumn int     // of the text, from 0
	survey      *survey
	copies      map[place]storage // the cells that a merge filled

	awaitsCalculation bool
}

var parsedPart = pattern.Lazy(`(?i)(styles|workbook|theme\d*|types\])\.xml$|\.rels$`)

func isTooLarge(file *format.Ranges, z *archive.Zip) bool {
	isChain := func(name string) bool { return strings.HasSuffix(name, "calcChain.xml") }
	return file.Size > largestFile || z.Unpacked(func(string) bool { return true }) > largestUnpacked ||
		z.Unpacked(parsedPart.MatchString) > largestParsed || z.Unpacked(isChain) > 2*largestParsed
}

// Read returns the named sheet, or else the first that holds a table.
func Read(file *format.Ranges, z *archive.Zip, name string) (sheet Sheet, err error) {
	if isTooLarge(file, z) {
		return sheet, errTooLarge
	}

	surveys, err := surveyAll(z)
	if err != nil {
		return sheet, err
	}

	defer func() {
		if cause := recover(); cause != nil { // the library panics on some damaged files
			err = fmt.Errorf("the workbook is damaged: %v", cause)
		}
	}()
	book, err := excelize.OpenReader(io.NewSectionReader(file, 0, file.Size))
	if book != nil {
		defer func() { err = errors.Join(err, book.Close()) }()
	}
	if err != nil {
		return sheet, fmt.Errorf("the workbook is damaged: %w", err)
	}

	sheet, err = choose(book, name)
	if err != nil {
		return sheet, err
	}
	sheet.survey = surveys[fileOf(book, z, sheet.Name)]
	if sheet.survey == nil {
		return sheet, fmt.Errorf("the workbook is damaged: the sheet %s has no cells where a workbook keeps them", text.Show([]byte(sheet.Name)))
	}
	if err := sheet.survey.checkSize(); err != nil {
		return sheet, err
	}
	sheet.Warnings = append(sheet.Warnings, sheet.survey.doubts()...)
	calculation := book.WorkBook.CalcPr
	sheet.awaitsCalculation = calculation != nil && calculation.FullCalcOnLoad != nil && *calculation.FullCalcOnLoad
	err = sheet.read(book)
	return sheet, err
}

func choose(book *excelize.File, name string) (Sheet, error) {
	all := book.GetSheetList()
	switch {
	case len(all) == 0:
		return Sheet{}, errors.New("the workbook has no sheets")
	case name == "" && len(all) == 1:
		return Sheet{Name: all[0]}, nil
	case slices.Contains(all, name):
		return Sheet{Name: name}, nil
	case name != "":
		return Sheet{}, fmt.Errorf("--member %q is none of the sheets %s", name, text.ShowAll(all))
	}

	tables := slices.DeleteFunc(slices.Clone(all), func(sheet string) bool { return !holdsTable(book, sheet) })
	if len(tables) == 0 {
		return Sheet{Name: all[0]}, nil
	}

	sheet := Sheet{Name: tables[0]}
	if len(tables) > 1 {
		sheet.Warnings = []string{fmt.Sprintf("the sheet %s is read, and not %s; choose with --member", text.ShowAll(tables[:1]), text.ShowAll(tables[1:]))}
	}
	return sheet, nil
}

// holdsTable reports whether a sheet is visible, and one of its first rows has two cells.
func holdsTable(book *excelize.File, sheet string) bool {
	if visible, err := book.GetSheetVisible(sheet); err != nil || !visible {
		return false
	}
	rows, err := book.Rows(sheet)
	if err != nil {
		return false
	}
	defer closeRows(rows)

	for row := 0; row < rowsProbed && rows.Next(); row++ {
		cells, _ := rows.Columns(raw) // a fault comes up again if the sheet is read
		if len(slices.DeleteFunc(cells, func(cell string) bool { return cell == "" })) > 1 {
			return true
		}
	}
	return false
}

// closeRows has nothing to report, since the rows were only read.
func closeRows(rows *excelize.Rows) { _ = rows.Close() }
