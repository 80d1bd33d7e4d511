package above

import "golang.org/x/sys/cpu"

// skip returns how many cells at the start reach no bar, or fewer.
func skip(row *Row, cells, prices, bars []float64) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return skipVectors(row, cells, prices, bars, room)
}

//go:noescape
func skipVectors(row *Row, cells, prices, bars []float64, room float64) int
