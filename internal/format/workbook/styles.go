package workbook

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"example.com/augmatch/internal/format/pattern"
)

// measure is what a style shows a number as. Nothing else tells a date from a quantity.
type measure uint8

const (
	quantity measure = iota
	date
	clock    // a time of day
	duration // its hours, minutes or seconds do not wrap round
)

// styles finds and remembers the measure of each style.
type styles struct {
	book     *excelize.File
	from1904 bool
	known    map[int32]measure
}

func newStyles(book *excelize.File) styles {
	properties := book.WorkBook.WorkbookPr
	return styles{book: book, from1904: properties != nil && properties.Date1904, known: map[int32]measure{}}
}

func (s styles) of(style int32) measure {
	m, isKnown := s.known[style]
	if isKnown {
		return m
	}
	if found, err := s.book.GetStyle(int(style)); err == nil && found.CustomNumFmt != nil {
		m = measureOfCode(*found.CustomNumFmt)
	} else if err == nil {
		m = measureOfBuiltIn(found.NumFmt)
	}
	s.known[style] = m
	return m
}

// measureOfBuiltIn follows ECMA-376, part 1, 18.8.30.
func measureOfBuiltIn(id int) measure {
	switch {
	case id == 46:
		return duration
	case id >= 18 && id <= 21, id == 32, id == 33, id == 45, id == 47:
		return clock
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return date
	}
	return quantity
}

var (
	elapsed  = pattern.Lazy(`\[(h+|m+|s+)\]`)
	literals = pattern.Lazy(`"[^"]*"|\[[^\]]*\]|[\\_*].|general|am/pm`)
)

func measureOfCode(code string) measure {
	code = strings.ToLower(code)
	letters := literals().ReplaceAllString(code, "")
	switch {
	case elapsed.MatchString(code):
		return duration
	case strings.ContainsAny(letters, "#?"):
		return quantity
	case strings.ContainsAny(letters, "yd"):
		return date
	case strings.ContainsAny(letters, "hs"):
		return clock
	case strings.Contains(letters, "m"):
		return date
	}
	return quantity
}

// meaning returns a quantity as it is stored, a moment in ISO 8601, and a time as it is shown.
// A time that hides its day is a moment, or different ones would get the same name.
func (s styles) meaning(style int32, stored, shown string) string {
	serial, err := strconv.ParseFloat(stored, 64)
	switch m := s.of(style); {
	case err != nil || m == quantity:
		return stored
	case m == duration || m == clock && serial < 1:
		return shown
	}

	moment, err := excelize.ExcelDateToTime(serial, s.from1904)
	switch {
	case err != nil:
		return stored
	case serial == math.Trunc(serial):
		return moment.Format(time.DateOnly)
	}
	return moment.Format(time.DateTime)
}
