// Package stream is section 3 of "Weighted Matchings via Unweighted Augmentations": weighted
// matching in one pass over the edges.
//
// LocalRatio finds about half the optimum in any order. RandomOrder (Algorithm 2) finds more
// than half when the order is random, with the help of AugPaths (Algorithm 1). Each takes edges
// one at a time through Feed and then gives its matching through Finish.
//
// An edge must join two different vertices and have a positive, finite weight. Vertex ids should
// be dense, since memory grows with the highest. A pair may repeat.
package stream

import "example.com/augmatch/unweighted"

// Options tunes RandomOrder and AugPaths.
type Options = unweighted.StreamOptions

// Result is a matching, the weight of each branch, and an upper bound.
type Result = unweighted.StreamResult
