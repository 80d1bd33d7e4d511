package names

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/store/packed"
)

func indexOf(d *Dictionary) *Index {
	x := new(Index)
	for v, side := range d.Sides {
		x.ID(side, x.Table.Token(d.Append(nil, int32(v))))
	}
	return x
}

func TestEveryNameKeepsItsOwnID(t *testing.T) {
	list := []string{"7", "007", "0", "00", "-7", "134217727", "134217728", "999999999999999999", "é"}
	for i := range 5000 {
		list = append(list, fmt.Sprint("n", i))
	}
	var index Index
	for range 2 {
		for id, name := range list {
			require.EqualValues(t, id, index.ID(Left, index.Table.Token([]byte(name))))
		}
	}
	var body packed.Writer
	Pack(&body, index.Dictionary())
	d, err := Unpack(packed.NewReader(body.Bytes()))
	require.NoError(t, err)
	again := indexOf(d)
	idOf := func(side Side, name string) int32 { return again.ID(side, again.Table.Token([]byte(name))) }
	for id, name := range list {
		require.Equal(t, name, d.Name(int32(id)))
		require.EqualValues(t, id, idOf(Left, name))
		require.EqualValues(t, len(list)+id, idOf(Right, name))
	}
	require.EqualValues(t, 2*len(list), idOf(Left, "8"))
	require.EqualValues(t, 2*len(list)+1, idOf(Left, "absent"))
}

func FuzzDictionary(f *testing.F) {
	var body packed.Writer
	Pack(&body, &Dictionary{Texts: List{[]byte("ab"), []int64{1, 2}}, Tokens: []Token{5, -1, -2}, Sides: []Side{Left, Left, Right}})
	f.Add(body.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		if d, err := Unpack(packed.NewReader(data)); err == nil && d.HasAllTexts() {
			require.LessOrEqual(t, indexOf(d).Len(), d.Len())
		}
	})
}

func TestAHastyTablesTextsGetTheTokensOfPlainLookups(t *testing.T) {
	var plain, batched Table
	hasty := Table{Hasty: true}
	var want, provisional []Token
	for i := range 50_001 {
		name := fmt.Appendf(nil, "n%099d", i*i%30011)
		want = append(want, plain.Token(name))
		provisional = append(provisional, hasty.Token(name))
	}

	tokens := batched.Tokens(nil, hasty.List)
	for i, token := range provisional {
		require.Equal(t, want[i], tokens[^token])
	}
	require.Equal(t, plain.List, batched.List)
}

func TestRanksCountOnlyTheNumbersInTheSet(t *testing.T) {
	for _, numbers := range [][]Token{{0, 1, 2}, {1023, 1024, 1025}, {5, 7, 5000}, {9}} {
		var set Set
		for _, number := range numbers {
			set.Add(number)
		}
		ranks := NewRanks(set, 10)
		for i, number := range numbers {
			require.EqualValues(t, 10+i, ranks.ID(number))
		}
	}
}

func TestRanksRunOnThroughFullPages(t *testing.T) {
	var set Set
	var numbers []Token
	for number := range Token(5 * pageBits) {
		if number != pageBits+7 && number/pageBits != 3 {
			set.Add(number)
			numbers = append(numbers, number)
		}
	}
	ranks := NewRanks(set, 10)
	for i, number := range numbers {
		require.EqualValues(t, 10+i, ranks.ID(number))
	}
}
