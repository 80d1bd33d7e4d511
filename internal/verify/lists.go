package verify

import "example.com/augmatch/internal/memory"

// entry is what the lists by id hold. They grow with the files, and are read at random.
type entry interface {
	float64 | int32 | uint64 | uint8 | pair
}

// withRoom returns a list that can take the given number of entries more. It doubles, where append would
// copy a long list many times.
func withRoom[T entry](list []T, more int) []T {
	if len(list)+more <= cap(list) {
		return list
	}
	return append(memory.Make[T](max(2*len(list), len(list)+more))[:0], list...)
}

// extended returns a list of at least the given length, whose new entries are zero.
func extended[T entry](list []T, length int) []T {
	if length <= len(list) {
		return list
	}
	return withRoom(list, length-len(list))[:length]
}

// at returns the entry for id v, which is zero past the end.
func at[T entry](list []T, v int32) (entry T) {
	if uint(v) < uint(len(list)) {
		return list[v]
	}
	return entry
}
