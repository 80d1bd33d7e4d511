package unweighted

import (
	"math"
	"slices"
)

// Pair is an edge of a general graph.
type Pair struct{ U, V int32 }

// Path is a 3-augmenting path a–u–v–b: u and v are matched to each other, and a and b are free.
type Path [4]int32

// ThreeAugPaths is the paper's Unw-3-Aug-Paths (Lemma 3.1). If the matching M and the edges fed
// hold β·|M| disjoint 3-augmenting paths, it finds at least β²/32·|M|. It keeps at most 4·|M| edges.
type ThreeAugPaths struct {
	matching []Pair
	wings    [][]int32       // by end, two to a matched edge: its free neighbours in the support
	end      map[int32]int32 // maps keep the space at O(|M|), whatever the number of vertices
	degree   map[int32]int   // of each free vertex in the support
	lambda   int
	stored   int
}

// NewThreeAugPaths starts from a matching, with 0 < beta ≤ 1.
func NewThreeAugPaths(matching []Pair, beta float64) *ThreeAugPaths {
	t := &ThreeAugPaths{
		matching: matching, wings: make([][]int32, 2*len(matching)),
		end: make(map[int32]int32, 2*len(matching)), degree: map[int32]int{},
		lambda: int(min(math.Ceil(8/beta), math.MaxInt32)),
	}
	for i, p := range matching {
		t.end[p.U], t.end[p.V] = int32(2*i), int32(2*i+1)
	}
	return t
}

// Feed reads an edge, and reports whether it joined the support.
func (t *ThreeAugPaths) Feed(u, v int32) bool {
	end, matched := t.end[u]
	other, otherMatched := t.end[v]
	if matched == otherMatched {
		return false
	}
	if otherMatched {
		end, v = other, u
	}
	if len(t.wings[end]) == 2 || t.degree[v] == t.lambda || slices.Contains(t.wings[end], v) {
		return false
	}
	t.wings[end] = append(t.wings[end], v)
	t.degree[v]++
	t.stored++
	return true
}

// Stored returns the number of edges in the support.
func (t *ThreeAugPaths) Stored() int { return t.stored }

// Finish returns disjoint 3-augmenting paths, found greedily in the support.
func (t *ThreeAugPaths) Finish() []Path {
	var paths []Path
	used := map[int32]bool{}
	for i, p := range t.matching {
	search:
		for _, a := range t.wings[2*i] {
			for _, b := range t.wings[2*i+1] {
				if a != b && !used[a] && !used[b] {
					used[a], used[b], paths = true, true, append(paths, Path{a, p.U, p.V, b})
					break search
				}
			}
		}
	}
	return paths
}
