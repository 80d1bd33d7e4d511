package table

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestDistinctCountsAsSortingDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOf(rapid.StringMatching(`[ab]{0,3}`)).Draw(t, "values")
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(values))), Distinct(values))
	})
}
