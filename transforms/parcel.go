package transforms

import (
	"fmt"
	"slices"
)

// parcel is the element of every shuffle: a piece of what one shard sends to another. One
// element an edge would be some fifty times slower.
type parcel struct {
	State         []byte // on the first piece only
	Data          []byte
	From, Senders int64
	Piece, Pieces int64
	Shards        int64 // the stage's width; 0 if it only passes the state on
	Remote        bool
	Seconds       float64 // spent in the stage so far
}

// pieceSize keeps an element within every runner's limit. It is a whole number of words.
const pieceSize = 16 << 20

// send emits at least one parcel to every receiver, so that each can tell when one is missing.
func send(emit func(int, parcel), label parcel, outbox [][]byte) {
	for receiver, data := range outbox {
		pieces := [][]byte{data}
		if label.Remote && len(data) > pieceSize {
			pieces = slices.Collect(slices.Chunk(data, pieceSize))
		}
		p := label
		for i, piece := range pieces {
			p.Data, p.Piece, p.Pieces = piece, int64(i), int64(len(pieces))
			emit(receiver, p)
			p.State = nil
		}
	}
}

// receive puts each sender's data together, whatever the order and however often a piece comes.
// It returns the label of the slowest sender, whose state has the times that matter.
func receive(parcels func(*parcel) bool) (label parcel, inbox [][]byte, err error) {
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
		if pieces[p.From][p.Piece] = p; p.Piece == 0 && p.Seconds >= label.Seconds {
			label = *p
		}
	}
	for sender, sent := range pieces {
		if sent == nil || slices.Contains(sent, nil) {
			return label, nil, fmt.Errorf("the result of shard %d of %d is missing", sender+1, len(pieces))
		}
		data := slices.Clip(sent[0].Data)
		for _, p := range sent[1:] {
			data = append(data, p.Data...)
		}
		inbox = append(inbox, data)
	}
	return label, inbox, nil
}
