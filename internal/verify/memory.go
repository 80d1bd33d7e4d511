package verify

import (
	"fmt"

	"example.com/augmatch/internal/store/packed"
)

// What one more of each takes, with its share of the empty room.
const (
	pairBytes       = 80
	sharedPairBytes = 40
	setBytes        = 240
)

// checkMemory fails before the lists can outgrow the limit. The proof may be nil.
func (c *checker) checkMemory(file string, proof *certificate) error {
	known := &c.vertices.known
	bytes := room(c.pairs.list) + room(c.pairs.load) + sharedPairBytes*int64(len(c.pairs.shared))
	bytes += room(known.ids) + room(known.tokens) + room(known.sides) + known.table.Memory()
	if proof != nil {
		bytes += proof.size.memory()
		for _, d := range proof.weight {
			bytes += d.memory()
		}
	}

	fits := c.Held.Add(file, bytes-c.counted)
	c.counted = bytes
	if !fits {
		return fmt.Errorf("%w; that is before its end", c.Held.Check())
	}
	return nil
}

func (d *dual) memory() int64 { return room(d.price) + room(d.home) + setBytes*int64(len(d.sets)) }

// room returns the bytes of a list, with those of its successor if it is about to double.
func room[T entry](list []T) int64 {
	bytes := int64(len(packed.AsBytes(list[:cap(list)])))
	if len(list) > cap(list)/16*15 {
		return 3 * bytes
	}
	return bytes
}
