package driver_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/driver"
)

func TestAnInputWithoutEdgesIsNotCalledOptimal(t *testing.T) {
	result, err := driver.Solve(t.Context(), driver.Edges([]driver.Edge{{Source: "a", Target: "a", Weight: 1}}), driver.Options{})
	require.NoError(t, err)
	require.Equal(t, "The input has no edges to match; skipped 1 loop.", result.Summary.Sentence())
}
