package transforms

import (
	"context"

	"example.com/augmatch/internal/engine"
	"example.com/augmatch/internal/parallel"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/layered"
)

var copiesMade = counter("edge_copies")

// FanOut copies edges to layered graphs, a range of keys to a shard. The shuffle brings each
// key's copies to one shard of Match, and Resolve gathers what they find.
var augment = newStage("Augment", when(engine.Job.RoundDue),
	newHop("FanOut", fanOut), newHop("Match", match), newHop("Resolve", resolve))

func fanOut(ctx context.Context, c *solveCall) ([][]byte, error) {
	m, g, err := roundInputs(ctx, c.Job, c.State)
	if err != nil {
		return nil, err
	}
	p, err := plans.Get(ctx, c.Job.Shelf, c.Job.Name(c.State, "plan"))
	if err != nil {
		return nil, err
	}
	lo, hi := parallel.Share(p.Len(), c.shard, c.Job.Shards)
	copies := p.FanOut(g.adjacency(), m, g.sides, lo, hi, engine.SpareCopies)
	copiesMade.Inc(ctx, int64(len(copies)))
	return deal(copies, c.Job.Shards, byKey), nil
}

func byKey(c layered.Copy) uint64 { return uint64(c.Key) }

// deal packs copies for the shards of the next hop. Those with one address stay together, in order.
func deal(copies []layered.Copy, shards int, address func(layered.Copy) uint64) [][]byte {
	if shards == 1 {
		return [][]byte{packed.AsBytes(copies)}
	}
	hands, outbox := make([][]layered.Copy, shards), make([][]byte, shards)
	for _, c := range copies {
		hand := &hands[address(c)%uint64(shards)]
		*hand = append(*hand, c)
	}
	for shard, hand := range hands {
		outbox[shard] = packed.AsBytes(hand)
	}
	return outbox
}

// collect unpacks what deal sent, in the order of the senders.
func collect(inbox [][]byte) ([]layered.Copy, error) {
	var all []layered.Copy
	for _, data := range inbox {
		copies, err := packed.FromBytes[layered.Copy](data)
		if err != nil || len(inbox) == 1 {
			return copies, err
		}
		all = append(all, copies...)
	}
	return all, nil
}
