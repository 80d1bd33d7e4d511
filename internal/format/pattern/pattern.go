// Package pattern compiles regular expressions on first use. The readers have dozens, most files need
// few, and compiling them all would slow every start.
package pattern

import (
	"regexp"
	"sync"
)

// Pattern returns its regular expression.
type Pattern func() *regexp.Regexp

// Lazy is regexp.MustCompile, put off.
func Lazy(source string) Pattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(source) })
}

// Match reports whether the text holds a match.
func (p Pattern) Match(text []byte) bool { return p().Match(text) }

// MatchString is Match for a string.
func (p Pattern) MatchString(text string) bool { return p().MatchString(text) }
