package transforms

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/graphtest"
)

func sent(t *testing.T, messages ...[]byte) (parcels []parcel) {
	t.Helper()
	for from, message := range messages {
		head := parcel{State: []byte("state"), label: label{From: int64(from), Senders: int64(len(messages)), PieceSize: 8}}
		send(func(_ int, p parcel) {
			decoded, err := decodeParcel(encodeParcel(p))
			require.NoError(t, err)
			parcels = append(parcels, decoded)
		}, head, [][]byte{message})
	}
	return parcels
}

func delivered(parcels []parcel) func(*parcel) bool {
	return func(p *parcel) bool {
		if len(parcels) == 0 {
			return false
		}
		*p, parcels = parcels[0], parcels[1:]
		return true
	}
}

var messages = [][]byte{bytes.Repeat([]byte("abc"), 10), nil, []byte("short")}

func TestParcelsMayComeTwiceAndInAnyOrder(t *testing.T) {
	for seed := range 20 {
		parcels := slices.Concat(sent(t, messages...), sent(t, messages...)[seed%6:])
		graphtest.Rand(seed).Shuffle(len(parcels), func(i, j int) { parcels[i], parcels[j] = parcels[j], parcels[i] })
		head, inbox, err := receive(delivered(parcels))
		require.NoError(t, err)
		require.Equal(t, "state", string(head.State))
		require.Equal(t, messages, inbox)
	}
}

func TestAMissingShardOrPieceIsAnError(t *testing.T) {
	for lost := range sent(t, messages...) {
		_, _, err := receive(delivered(slices.Delete(sent(t, messages...), lost, lost+1)))
		require.ErrorContains(t, err, "is missing")
	}
}
