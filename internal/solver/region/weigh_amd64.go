package region

import "golang.org/x/sys/cpu"

// vectorConstants are what weighVectors reads from memory.
type vectorConstants struct {
	rounder, one, leastTemperature float64
	least, most, fraction, whole   int64
}

var constants = vectorConstants{rounder, fixedOne, leastTemperature, leastExponent, mostExponent, fixedOne - 1, fixedOne}

// weighFirst does what weigh would for most of the block, four edges at a time, and returns how far
// it came. It stops where it could read beyond a slice.
func (w *weighing) weighFirst(into []weighed) int {
	if !cpu.X86.HasAVX2 || len(w.Start) <= len(into) || len(w.own) < len(into) || len(w.Weight) != len(w.To) {
		return 0
	}
	return weighVectors(w, into, &constants)
}

//go:noescape
func weighVectors(w *weighing, into []weighed, c *vectorConstants) int
