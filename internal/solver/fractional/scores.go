package fractional

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/memory"
)

// fitScores gives each vertex a score, so that the weights are near the sums of their ends' scores
// in least squares. It returns nil as soon as that is seen to explain little.
//
// The method is that of conjugate gradients, scaled by the degrees. A step costs O(m).
func fitScores(n int, edges []graph.Edge, typical float64) []float64 {
	const (
		mostSteps = 100
		firstGain = 0.6 // the share of the squared error that the first step must remove
		laterGain = 0.05
	)
	work := memory.Make[float64](3 * n)
	defer memory.Drop(work)
	degree, gradient, direction := work[:n], work[n:2*n], work[2*n:]
	squares := 0.0
	for _, e := range edges {
		rest := e.W - typical
		degree[e.U]++
		degree[e.V]++
		gradient[e.U] += rest
		gradient[e.V] += rest
		squares += float64(rest * rest)
	}

	var score []float64
	lastNorm := 1.0
	for step := range mostSteps {
		norm := 0.0
		for v, g := range gradient {
			norm += g * g / max(1, degree[v])
		}
		for v, g := range gradient {
			direction[v] = g/max(1, degree[v]) + float64(norm/lastNorm*direction[v])
		}
		curvature := 0.0
		for _, e := range edges {
			change := direction[e.U] + direction[e.V]
			curvature += float64(change * change)
		}

		length := norm / curvature
		gain := length * norm / squares
		if step == 0 {
			if !(gain > firstGain) {
				return nil
			}
			score = slices.Repeat([]float64{typical / 2}, n)
		}
		if !(gain > laterGain) {
			break
		}
		floats.AddScaled(score, length, direction)
		squares, lastNorm = measureFit(edges, score, gradient), norm
	}
	return score
}

// measureFit returns the squared error of the scores, and sums each vertex's errors in gradient.
func measureFit(edges []graph.Edge, score, gradient []float64) (squares float64) {
	clear(gradient)
	for _, e := range edges {
		rest := e.W - score[e.U] - score[e.V]
		gradient[e.U] += rest
		gradient[e.V] += rest
		squares += float64(rest * rest)
	}
	return squares
}
