// Package stageerror carries a stage's own error out of a Beam runner, which keeps only an
// error's text and buries it among stack traces.
package stageerror

import (
	"encoding/hex"
	"errors"
	"regexp"
)

// marked repeats its text in hexadecimal, which survives any quoting.
type marked struct{ error }

func (m marked) Error() string {
	text := m.error.Error()
	return text + " [augmatch:" + hex.EncodeToString([]byte(text)) + "]"
}

func (m marked) Unwrap() error { return m.error }

// Mark prepares a stage's error for Extract.
func Mark(err error) error {
	if err == nil {
		return nil
	}
	return marked{err}
}

var markedText = regexp.MustCompile(`\[augmatch:([0-9a-f]+)\]`)

// IsMarked reports whether err holds a stage's own error.
func IsMarked(err error) bool { return markedText.MatchString(err.Error()) }

// Extract returns the stage's own error if err holds one, and otherwise err.
func Extract(err error) error {
	if err == nil {
		return nil
	}
	if m, ok := errors.AsType[marked](err); ok {
		return m.error
	}

	match := markedText.FindStringSubmatch(err.Error())
	if match == nil {
		return err
	}
	text, decodeErr := hex.DecodeString(match[1])
	if decodeErr != nil {
		return err
	}
	return errors.New(string(text))
}
