package parallel

// Starts readies a counting sort: it turns the buckets' counts into their first places.
func Starts[T int | int32 | uint32 | int64](counts []T) { StartsFrom(0, counts) }

// StartsFrom is Starts for one core's part of a larger sort, which begins at first.
func StartsFrom[T int | int32 | uint32 | int64](first T, counts []T) {
	for bucket, count := range counts {
		counts[bucket] = first
		first += count
	}
}

// Places readies a counting sort in which each core scatters parts of its own. It turns the counts,
// by part and then by bucket, into first places, and returns each bucket's first and the end.
func Places(counts [][]uint32) []uint32 {
	first := make([]uint32, len(counts[0])+1)
	for bucket := range counts[0] {
		place := first[bucket]
		for _, part := range counts {
			count := part[bucket]
			part[bucket] = place
			place += count
		}
		first[bucket+1] = place
	}
	return first
}
