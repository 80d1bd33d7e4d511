package product

import "golang.org/x/sys/cpu"

func multiply(rows, columns []float32, tile []float64, stride int) {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		multiplyVectors(rows, columns, tile, stride)
		return
	}
	multiplyPlain(rows, columns, tile, stride)
}

//go:noescape
func multiplyVectors(rows, columns []float32, tile []float64, stride int)
