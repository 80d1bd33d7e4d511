package format

import (
	"errors"
	"fmt"
)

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
	return &Error{File: file, Line: line, Cause: cause.Error()}
}

// Advise adds advice, if there is any, to a fault that has a place.
func Advise(err error, advice string) error {
	if fault, ok := errors.AsType[*Error](err); ok && advice != "" {
		fault.Cause += "; " + advice
	}
	return err
}
