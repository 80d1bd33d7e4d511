package transforms

import (
	"encoding/binary"
	"math/bits"
)

// saltBits leaves room in a key for enough salts to reach any slot.
const saltBits = 24

// keyOf returns the shuffle key of a shard. Flink hashes keys to slots, which leaves some idle
// while others get several. So the key is salted until shards land on the slots in turn.
func keyOf(ordinal, slots int) int64 {
	key := int64(ordinal) << saltBits
	if slots < 2 {
		return key
	}
	for salt := range int64(1 << saltBits) {
		if flinkHash(key|salt)%slots == ordinal%slots {
			return key | salt
		}
	}
	return key
}

// flinkHash is what Flink's batch shuffle makes of a key: Java's hash of its varint, and then
// MurmurHash3. If a later Flink hashes otherwise, only the balance suffers.
func flinkHash(key int64) int {
	var buffer [binary.MaxVarintLen64]byte
	code := uint32(1)
	for _, b := range binary.AppendUvarint(buffer[:0], uint64(key)) {
		code = 31*code + uint32(int8(b))
	}

	code = bits.RotateLeft32(code*0xcc9e2d51, 15) * 0x1b873593
	code = bits.RotateLeft32(code, 13)*5 + 0xe6546b64
	code ^= 4
	code = (code ^ code>>16) * 0x85ebca6b
	code = (code ^ code>>13) * 0xc2b2ae35
	code ^= code >> 16

	signed := int32(code)
	return int(max(signed, -signed, 0))
}
