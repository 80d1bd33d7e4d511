// Package usage marks the errors that come from how a program was called, not from its input.
package usage

import "errors"

// Err is what every usage error matches.
var Err = errors.New("bad usage")

// Error is a usage error.
type Error string

func (e Error) Error() string { return string(e) }

// Is makes the error match Err.
func (e Error) Is(target error) bool { return target == Err }
