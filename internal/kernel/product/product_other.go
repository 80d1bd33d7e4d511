//go:build !amd64

package product

func multiply(rows, columns []float32, tile []float64, stride int) {
	multiplyPlain(rows, columns, tile, stride)
}
