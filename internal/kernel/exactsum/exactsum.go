// Package exactsum adds floats without rounding.
//
// A sum is an expansion: a few floats whose bits do not overlap. See Shewchuk, "Adaptive
// Precision Floating-Point Arithmetic and Fast Robust Geometric Predicates" (1997). An addition
// costs one step for each of them, and there is only one while no bit would be lost.
package exactsum

import (
	"math"
	"slices"
)

// Sum is an exact sum. The zero value is zero. Copies share memory, so use Clone.
type Sum struct {
	head float64
	tail []float64 // what head leaves out, by rising size, without zeros
}

// Split returns a + b as it is rounded, and what the rounding lost.
func Split(a, b float64) (sum, lost float64) {
	sum = a + b
	if sum-a == b && sum-b == a {
		return sum, 0
	}
	if math.Abs(a) < math.Abs(b) {
		return sum, a - (sum - b)
	}
	return sum, b - (sum - a)
}

// Add adds x.
func (s *Sum) Add(x float64) {
	if sum := s.head + x; len(s.tail) == 0 && sum-x == s.head && sum-s.head == x {
		s.head = sum
		return
	}
	s.grow(x)
}

func (s *Sum) grow(x float64) {
	kept := s.tail[:0]
	for _, part := range s.tail {
		var lost float64
		x, lost = Split(x, part)
		if lost != 0 {
			kept = append(kept, lost)
		}
	}

	head, lost := Split(x, s.head)
	switch {
	case math.IsInf(head, 0) || math.IsNaN(head):
		kept = kept[:0]
	case lost != 0:
		kept = append(kept, lost)
	}
	s.head, s.tail = head, kept
}

// AddTimes adds x × count. The count may be negative, and must be below 2^53 in size.
func (s *Sum) AddTimes(x float64, count int) {
	product := float64(x * float64(count)) // the conversion forbids fusing it into a later sum
	s.Add(product)
	if lost := math.FMA(x, float64(count), -product); lost != 0 && !math.IsInf(product, 0) {
		s.Add(lost)
	}
}

// AddSum adds another sum, or with a sign of -1 takes it off.
func (s *Sum) AddSum(other Sum, sign float64) {
	for _, part := range other.tail {
		s.Add(sign * part)
	}
	s.Add(sign * other.head)
}

// Reset makes the sum zero, and keeps its memory.
func (s *Sum) Reset() { s.head, s.tail = 0, s.tail[:0] }

// Clone returns an independent copy.
func (s Sum) Clone() Sum { return Sum{s.head, slices.Clone(s.tail)} }

// Parts returns floats that add up to exactly the sum.
func (s Sum) Parts() []float64 { return append(slices.Clone(s.tail), s.head) }

// Value returns the sum to within a unit in the last place, with the right sign. It is not
// finite if the sum overflowed.
func (s Sum) Value() float64 {
	value, _ := s.round()
	return value
}

// Above returns the least float that is not below the sum.
func (s Sum) Above() float64 {
	value, lost := s.round()
	if lost > 0 {
		return math.Nextafter(value, math.Inf(1))
	}
	return value
}

// round adds from the top until a bit is lost. The parts below cannot change that loss's sign.
func (s Sum) round() (value, lost float64) {
	value = s.head
	for i := len(s.tail) - 1; i >= 0 && lost == 0; i-- {
		value, lost = Split(value, s.tail[i])
	}
	return value, lost
}
