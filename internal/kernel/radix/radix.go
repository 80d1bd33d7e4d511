// Package radix sorts words that hold a key above a payload.
package radix

import "example.com/augmatch/internal/kernel/parallel"

// SortByHighHalf is stable, and takes a second copy of the words.
func SortByHighHalf(keys []uint64) {
	spare := make([]uint64, len(keys))
	for shift := 32; shift < 64; shift += 8 {
		var next [256]int
		for _, key := range keys {
			next[uint8(key>>shift)]++
		}
		parallel.Starts(next[:])
		for _, key := range keys {
			spare[next[uint8(key>>shift)]] = key
			next[uint8(key>>shift)]++
		}
		keys, spare = spare, keys
	}
}
