// Package mix gives seeded hashes, which stand in for random draws wherever workers
// must agree without talking.
package mix

// Hash scrambles x under seed, with the SplitMix64 finalizer.
func Hash(seed, x uint64) uint64 {
	x = (x+1)*0x9e3779b97f4a7c15 + seed*0xd1342543de82ef95
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Pack gives the same number for both orders of a pair of vertices.
func Pack(u, v int32) uint64 { return uint64(uint32(min(u, v)))<<32 | uint64(uint32(max(u, v))) }

// Pair hashes an unordered pair of vertices.
func Pair(seed uint64, u, v int32) uint64 { return Hash(seed, Pack(u, v)) }

// Coin is a fair coin for vertex v.
func Coin(seed uint64, v int32) bool { return Hash(seed, uint64(v))&1 == 1 }
