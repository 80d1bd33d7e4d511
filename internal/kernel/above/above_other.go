//go:build !amd64

package above

import "math"

func skip(*Row, []float64, []float64, []float64) int { return 0 }

func highestOfMost(float64, []float64, []float64) (highest float64, done int) { return math.Inf(-1), 0 }
