package transforms

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"example.com/augmatch/internal/store/packed"
)

// parcel is the element of every shuffle: a piece of what one shard sends to another. One
// element an edge would be some fifty times slower.
type parcel struct {
	State []byte // on the first piece only
	Data  []byte
	label
}

type label struct {
	From, Senders int64
	Piece, Pieces int64
	Shards        int64   // the stage's width; 0 if it only passes the state on
	PieceSize     int64   // 0 leaves the data whole
	Seconds       float64 // spent in the stage so far
}

// A parcel has its own coder, because as a schema row with nil fields it does not survive Flink.
func init() {
	beam.RegisterFunction(encodeParcel)
	beam.RegisterFunction(decodeParcel)
	beam.RegisterCoder(reflect.TypeFor[parcel](), encodeParcel, decodeParcel)
}

func encodeParcel(p parcel) []byte {
	var w packed.Writer
	packed.Put(&w, p.State)
	packed.Put(&w, p.Data)
	packed.Put(&w, []label{p.label})
	return w.Bytes()
}

func decodeParcel(data []byte) (parcel, error) {
	r := packed.NewReader(data)
	p := parcel{State: packed.Get[byte](r), Data: packed.Get[byte](r)}
	for _, l := range packed.Get[label](r) {
		p.label = l
	}
	return p, r.Err()
}

// remotePieceSize keeps an element within every runner's limit. It is a whole number of words.
const remotePieceSize = 16 << 20

// send emits at least one parcel to every receiver, so that each can tell when one is missing.
func send(emit func(int, parcel), head parcel, outbox [][]byte) {
	for receiver, data := range outbox {
		pieces := [][]byte{data}
		if size := int(head.PieceSize); size > 0 && len(data) > size {
			pieces = slices.Collect(slices.Chunk(data, size))
		}
		p := head
		for i, piece := range pieces {
			p.Data, p.Piece, p.Pieces = piece, int64(i), int64(len(pieces))
			emit(receiver, p)
			p.State = nil
		}
	}
}

// receive puts each sender's data together, whatever the order and however often a piece comes.
// It returns the first parcel of the slowest sender, whose state has the times that matter.
func receive(parcels func(*parcel) bool) (head parcel, inbox [][]byte, err error) {
	var pieces [][]*parcel
	for {
		p := new(parcel)
		if !parcels(p) {
			break
		}
		if pieces == nil {
			pieces = make([][]*parcel, p.Senders)
		}
		if pieces[p.From] == nil {
			pieces[p.From] = make([]*parcel, p.Pieces)
		}
		if pieces[p.From][p.Piece] = p; p.Piece == 0 && p.Seconds >= head.Seconds {
			head = *p
		}
	}
	for sender, sent := range pieces {
		if sent == nil || slices.Contains(sent, nil) {
			return head, nil, fmt.Errorf("the result of shard %d of %d is missing", sender+1, len(pieces))
		}
		data := slices.Clip(sent[0].Data)
		for _, p := range sent[1:] {
			data = append(data, p.Data...)
		}
		inbox = append(inbox, data)
	}
	return head, inbox, nil
}
