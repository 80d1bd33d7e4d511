package memory

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func useArena(bytes int) (a *arena, end func()) {
	a = newArena(bytes)
	shared.Store(a)
	return a, func() { shared.Store(nil) }
}

func isAll(list []uint32, value uint32) bool {
	return !slices.ContainsFunc(list, func(x uint32) bool { return x != value })
}

func TestArraysStartAtZeroStayApartAndComeBackWhole(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, end := useArena(1 << 20)
		defer end()

		var live [][]uint32
		drop := func(at int) {
			require.True(t, isAll(live[at], live[at][0]), "another array has written into this one")
			Drop(live[at])
			live = slices.Delete(live, at, at+1)
		}
		for step := range uint32(40) {
			if len(live) > 0 && rapid.Bool().Draw(t, "drops") {
				drop(rapid.IntRange(0, len(live)-1).Draw(t, "which"))
				continue
			}
			list := Make[uint32](rapid.IntRange(1, 100).Draw(t, "length") * 1001)
			require.True(t, isAll(list, 0))
			for i := range list {
				list[i] = step + 1
			}
			live = append(live, list)
		}
		for len(live) > 0 {
			drop(0)
		}
		require.Equal(t, []span{{0, 1 << 20}}, a.free)
	})
}

func TestALongArrayTakesThePlaceOfOneThatWasDropped(t *testing.T) {
	_, end := useArena(4 * readFirst)
	defer end()

	first := Make[uint32](readFirst / 2)
	first[len(first)-1] = 1
	Drop(first[:0])
	second := Make[uint32](readFirst * 3 / 4)
	require.Same(t, &first[0], &second[0])
	require.True(t, isAll(second, 0))
}

func TestFitKeepsABufferThatIsLargeEnough(t *testing.T) {
	a, end := useArena(1 << 20)
	defer end()

	buffer := Fit[uint32](nil, 1<<14)
	require.Same(t, &buffer[0], &Fit(buffer, 5)[0])

	larger := Fit(buffer, 1<<16)
	require.Len(t, larger, 1<<16)
	Drop(larger)
	require.Equal(t, []span{{0, 1 << 20}}, a.free)
}
