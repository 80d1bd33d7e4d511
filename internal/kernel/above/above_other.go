//go:build !amd64

package above

func skip(*Row, []float64, []float64, []float64) int { return 0 }
