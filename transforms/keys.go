package transforms

import (
	"encoding/binary"

	"github.com/twmb/murmur3"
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

// flinkHash is what becomes of a key in Flink: Beam's runner hashes its varint, and Flink hashes that.
// If a later version does otherwise, only the balance suffers.
func flinkHash(key int64) int {
	code, _ := murmur3.Sum128(binary.AppendUvarint(nil, uint64(key)))
	signed := int32(murmur3.Sum32(binary.LittleEndian.AppendUint32(nil, uint32(code))))
	return int(max(signed, -signed, 0))
}
