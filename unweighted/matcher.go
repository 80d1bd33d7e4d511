// Package unweighted holds the unweighted matchers that the paper uses as black boxes.
//
// HopcroftKarp, Coresets and Auction match bipartite graphs behind the Matcher interface:
// exactly, across machines, and in a few passes. ThreeAugPaths and RandomOrder read a
// general graph once.
package unweighted

// Edge joins vertex Left of one side with vertex Right of the other.
type Edge struct{ Left, Right int32 }

// Bipartite is a graph whose two sides are numbered separately from 0.
type Bipartite struct {
	Lefts, Rights int
	Edges         []Edge
}

// Matcher is the paper's Unw-Bip-Matching.
type Matcher interface {
	// Match replaces mate, which gives each left vertex's partner in g or graph.Free, by a
	// matching that is at least as large.
	Match(g Bipartite, mate []int32)
}
