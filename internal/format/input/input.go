// Package input reads graph files as rows of two names and a weight.
//
// Inspect works out a file's Layout from its start. A Reader then reads the whole file, or
// one Part of it while other readers take the rest. OpenTable opens a file as rows of cells
// instead, for what is not a graph. docs/formats.md is the reference.
package input

import (
	"io"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/spool"
	"example.com/augmatch/internal/format/text"
)

// The types that package format defines, for callers that need not know of it.
type (
	// Reading settles what a file's content leaves open.
	Reading = format.Reading
	// File is where an input lies, and what messages call it.
	File = format.File
	// Layout is all that a reader must know before it reads part of a file.
	Layout = format.Layout
	// Part is a range of a file.
	Part = format.Part
	// Tally is what a reader met in a part.
	Tally = format.Tally
	// Error is a fault in a file.
	Error = format.Error
	// Spool writes rows in a form that a Reader takes like any other file.
	Spool = spool.Writer
)

// Whole is the part that covers any file.
var Whole = format.Whole

// NewSpool starts a spool.
func NewSpool(w io.Writer) (Spool, error) { return spool.NewWriter(w) }

// At places a cause in a file, unless it already has a place or is nil.
func At(file string, line int64, cause error) error { return format.At(file, line, cause) }

// Show quotes a value for a message, shortened.
func Show(value []byte) string { return text.Show(value) }
