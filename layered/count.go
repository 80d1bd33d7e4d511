package layered

import (
	"math"

	"example.com/augmatch/graph"
)

// Weights records which steps a graph's weights fill in each augmentation class, so that the
// keys can be counted before any is built.
type Weights struct {
	scales  scales
	present map[int32]*filled
}

// filled marks, by steps, what the weights round down and up to.
type filled struct{ down, up []bool }

// NewWeights starts an empty record.
func (p Paper) NewWeights() *Weights { return &Weights{p.scales(), map[int32]*filled{}} }

// Add records the weights of edges.
func (w *Weights) Add(edges []graph.Edge) {
	for _, e := range edges {
		w.scales.each(e.W, func(class int32, unit float64) {
			f := w.present[class]
			if f == nil {
				f = &filled{make([]bool, w.scales.most+2), make([]bool, w.scales.most+2)}
				f.up[0], f.up[1] = true, true // a free end, and an end whose edge is below one step
				w.present[class] = f
			}
			f.down[int(stepsDown(e.W, unit))], f.up[int(stepsUp(e.W, unit))] = true, true
		})
	}
}

// CountKeys returns how many good τ-pairs, over all W, the weights can fill. No round has more
// keys. It stops counting once it is above enough.
func (w *Weights) CountKeys(enough float64) float64 {
	total, size := 0.0, int(w.scales.most)+1
	// ways[s] is the number of sequences whose steps add up to s.
	extend := func(ways []float64, present []bool, least int) []float64 {
		longer := make([]float64, size)
		for sum, count := range ways {
			for steps := least; count > 0 && sum+steps < size; steps++ {
				if present[steps] {
					longer[sum+steps] += count
				}
			}
		}
		return longer
	}
	type sequences struct{ matched, unmatched []float64 }
	byClass := map[int32]sequences{}
	for class, f := range w.present {
		byClass[class] = sequences{extend(extend([]float64{1}, f.up, 0), f.up, 0), []float64{1}}
	}
	for layer := 0; layer < min(w.scales.Layers, size/2) && total <= enough; layer++ {
		for class, s := range byClass {
			s.unmatched = extend(s.unmatched, w.present[class].down, 2)
			lighter := 0.0
			for sum := range size {
				total += s.unmatched[sum] * lighter
				lighter += s.matched[sum]
			}
			byClass[class] = sequences{extend(s.matched, w.present[class].up, 2), s.unmatched}
		}
	}
	return total
}

// LogIterations returns the decimal logarithm of the paper's iteration count,
// (1/ε)^O(1/ε²), with the exponent 22 + 900/ε² that its proof of one round's gain gives.
func LogIterations(epsilon float64) float64 {
	return (22 + 900/(epsilon*epsilon)) * -math.Log10(epsilon)
}
