package names

import (
	"bytes"

	"example.com/augmatch/internal/kernel/prefetch"
)

// Tokens appends the token of each of some texts, none of which is a number.
//
// A lookup misses the cache at its slot, at the end of the text that it finds there, and at that text.
// So each is fetched a step before it is needed, while other texts are worked on.
func (t *Table) Tokens(tokens []Token, texts List) []Token {
	var ring [4]lookups
	steps := (len(texts.End) + prefetch.Step - 1) / prefetch.Step
	t.makeRoom(len(texts.End))
	if len(texts.End) > 0 {
		t.textToken(texts.At(0), hashOf(texts.At(0))) // so that there is a first
	}
	for step := range steps + len(ring) - 1 {
		atSlots, atEnds, atTexts, done := &ring[step%4], &ring[(step+3)%4], &ring[(step+2)%4], &ring[(step+1)%4]
		atSlots.fetchSlots(t, &texts, step*prefetch.Step)
		atEnds.fetchEnds(t)
		t.fetchData(atTexts.likely[:atTexts.count])
		for i, hash := range done.hashes[:done.count] {
			text, token := texts.At(done.first+i), ^done.likely[i]
			if !bytes.Equal(text, t.At(int(^token))) {
				token = t.textToken(text, hash)
			}
			tokens = append(tokens, token)
		}
	}
	return tokens
}

// lookups are those of some consecutive texts.
type lookups struct {
	first, count int
	hashes       [prefetch.Step]uint64
	likely       [prefetch.Step]int32 // for each, a known text with that hash, or else the first
}

func (l *lookups) fetchSlots(t *Table, texts *List, first int) {
	l.first = first
	l.count = min(max(0, len(texts.End)-first), len(l.hashes))
	var places [prefetch.Step]int32
	for i := range l.count {
		l.hashes[i] = hashOf(texts.At(first + i))
		places[i] = int32(l.hashes[i] & uint64(len(t.slots)-1))
	}
	prefetch.Targets(t.slots, places[:l.count])
}

func (l *lookups) fetchEnds(t *Table) {
	slots, mask := t.slots, uint64(len(t.slots)-1)
	for i, hash := range l.hashes[:l.count] {
		at := hash
		for slots[at&mask] != 0 && slots[at&mask]>>32 != hash {
			at++
		}
		l.likely[i] = max(0, int32(slots[at&mask])-1)
	}
	prefetch.Targets(t.End, l.likely[:l.count])
}
