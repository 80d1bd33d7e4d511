// Package memory finds out how much memory a process may use, and keeps it within that.
//
// Go cannot recover from running out, so callers compare an estimate with the limit beforehand.
package memory

import (
	"errors"
	"fmt"
	"math"
)

// Overhead is what a process takes beyond what Go's collector counts: mostly the program itself.
const Overhead = 64 << 20

// Total returns what a process needs to hold the given live bytes, with room to collect garbage.
func Total(live int64) int64 { return Overhead + live + live/4 }

// Limit is how much memory a process may use. The zero value is no limit.
type Limit struct {
	Bytes int64
	SetBy string // completes "… allows 600 MB"
}

// Fits reports whether a need is within the limit.
func (l Limit) Fits(need int64) bool { return l.Bytes == 0 || need <= l.Bytes }

// Min returns the tighter of two limits.
func Min(a, b Limit) Limit {
	if b.Bytes == 0 || a.Bytes != 0 && a.Bytes <= b.Bytes {
		return a
	}
	return b
}

// ErrTooLittle marks work that would not fit.
var ErrTooLittle = errors.New("too little memory")

// Check fails with both figures if the need of some work is beyond the limit.
func (l Limit) Check(work string, need int64) error {
	if l.Fits(need) {
		return nil
	}
	return fmt.Errorf("%w: %s", ErrTooLittle, l.Compare(work, need))
}

// Compare puts a need beside the limit.
func (l Limit) Compare(work string, need int64) string {
	return fmt.Sprintf("%s needs about %s, and %s allows %s", work, AtLeast(need), l.SetBy, show(l.Bytes, math.Floor))
}

// AtLeast writes a size as --memory takes it, rounded up.
func AtLeast(bytes int64) string { return show(bytes, math.Ceil) }

func show(bytes int64, round func(float64) float64) string {
	switch size := float64(bytes); {
	case size >= 1e10:
		return fmt.Sprintf("%.0fGB", round(size/1e9))
	case size >= 1e6:
		return fmt.Sprintf("%.0fMB", round(size/1e6))
	default:
		return fmt.Sprintf("%dB", bytes)
	}
}
