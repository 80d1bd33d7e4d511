package assign

import "example.com/augmatch/graph"

// bringForward puts the count heaviest edges first, in no order, by Hoare's selection.
func bringForward(edges []graph.Edge, count int) {
	for lo, hi := 0, len(edges)-1; lo < hi; {
		pivot, i, j := edges[lo+(hi-lo)/2].W, lo, hi
		for i <= j {
			for edges[i].W > pivot {
				i++
			}
			for edges[j].W < pivot {
				j--
			}
			if i <= j {
				edges[i], edges[j] = edges[j], edges[i]
				i, j = i+1, j-1
			}
		}
		if j < count {
			lo = i
		}
		if count < i {
			hi = j
		}
	}
}
