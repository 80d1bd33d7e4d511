// Package input reads graph files as rows of two names and a weight.
//
// Inspect works out a file's Layout from its start. A Reader then reads the whole file, or
// one Part of it while other readers take the rest. docs/formats.md is the reference.
package input

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
)

// The formats.
const (
	Delimited    = "delimited"
	MatrixMarket = "mtx"
	DIMACS       = "dimacs"
	METIS        = "metis"
	Parquet      = "parquet"
	JSONLines    = "jsonl"
	spooled      = "spooled" // rows that came from a Go program
)

// formatNames maps what users may call a format to the format.
var formatNames = map[string]string{
	"delimited": Delimited, "csv": Delimited, "tsv": Delimited, "edgelist": Delimited, "snap": Delimited, "konect": Delimited,
	"mtx": MatrixMarket, "dimacs": DIMACS, "metis": METIS, "parquet": Parquet, "jsonl": JSONLines,
}

// NoWeight is the Options.Weight that gives every edge weight 1.
const NoWeight = "none"

// Reading settles what a file's content leaves open. The zero value detects everything.
type Reading struct {
	Format                 string
	Source, Target, Weight string // a column's name, or its position from 1
	Delimiter              string
	Header                 string
	Decimal                string
	Comments               string
	Encoding               string
}

// Options says how files become rows.
type Options struct {
	Reading
	Bipartite     bool
	Abs           bool
	AllowInfinity bool // +Inf is a weight, not an error
}

var delimiters = map[string]byte{"tab": '\t', "semicolon": ';', "pipe": '|', "comma": ',', "space": ' '}

// Choices lists the values of each option that has a fixed set, by flag name.
var Choices = map[string][]string{
	"format":    {"delimited", "csv", "tsv", "edgelist", "snap", "konect", "mtx", "dimacs", "metis", "parquet", "jsonl"},
	"delimiter": {"comma", "tab", "semicolon", "pipe", "space"},
	"header":    {"yes", "no"},
	"decimal":   {"point", "comma"},
	"comments":  {"skip", "data"},
}

// Validate reports an option that has no meaning.
func (o Options) Validate() error {
	for _, option := range [][2]string{
		{"format", o.Format}, {"delimiter", o.Delimiter}, {"header", o.Header}, {"decimal", o.Decimal}, {"comments", o.Comments},
	} {
		if flag, value := option[0], option[1]; value != "" && !slices.Contains(Choices[flag], value) {
			return fmt.Errorf("--%s %q is not one of %s", flag, value, strings.Join(Choices[flag], ", "))
		}
	}
	if _, err := htmlindex.Get(o.Encoding); err != nil && o.Encoding != "" {
		return fmt.Errorf("--encoding %q is unknown; examples are utf-8, utf-16le, windows-1250 and shift_jis", o.Encoding)
	}
	return nil
}

// Error is a fault in a file.
type Error struct {
	File  string
	Line  int64 // from 1, or 0 for the file as a whole; a row number in Parquet
	Cause string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.File + ": " + e.Cause
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Cause)
}

// At places a cause in a file, unless it already has a place or is nil.
func At(file string, line int64, cause error) error {
	if _, placed := errors.AsType[*Error](cause); placed || cause == nil {
		return cause
	}
	return &Error{file, line, cause.Error()}
}

// Show quotes a value for a message, shortened.
func Show(value []byte) string {
	const most = 60
	if len(value) > most {
		return fmt.Sprintf("%q…", strings.ToValidUTF8(string(value[:most]), ""))
	}
	return fmt.Sprintf("%q", value)
}
