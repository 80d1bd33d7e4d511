package region

// Ranges cuts the vertices into runs of equal length, for the work that is done vertex by vertex.
type Ranges struct {
	Count          int
	size, vertices int32
}

// NewRanges depends on the graph alone, so that totals are added up alike everywhere.
func NewRanges(vertices int) Ranges {
	const fewest, most, usualSize = 2, 256, 1 << 18
	count := min(most, max(fewest, vertices/usualSize))
	return Ranges{count, int32(vertices/count + 1), int32(vertices)}
}

// Of returns the range that holds a vertex.
func (r Ranges) Of(v int32) int { return int(uint32(v) / uint32(r.size)) }

// Span returns a range's first vertex, and one past its last.
func (r Ranges) Span(index int) (first, end int32) {
	bound := func(index int) int32 { return int32(min(index*int(r.size), int(r.vertices))) }
	return bound(index), bound(index + 1)
}
