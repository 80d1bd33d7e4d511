package above

import (
	"math"

	"golang.org/x/sys/cpu"
)

// skip returns how many cells at the start reach no bar, or fewer.
func skip(row *Row, cells, prices, bars []float64) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return skipVectors(row, cells, prices, bars, room)
}

//go:noescape
func skipVectors(row *Row, cells, prices, bars []float64, room float64) int

// highestOfMost is Highest for some cells at the start, and says how many.
func highestOfMost(scale float64, cells, prices []float64) (highest float64, done int) {
	if !cpu.X86.HasAVX2 {
		return math.Inf(-1), 0
	}
	done = len(cells) &^ 7
	return highestVectors(math.Inf(-1), scale, cells[:done], prices), done
}

//go:noescape
func highestVectors(least, scale float64, cells, prices []float64) float64
