package fractional

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/internal/families"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/memory/hugepage"
	"example.com/augmatch/internal/solver/core"
)

func BenchmarkRun(b *testing.B) {
	for _, n := range []int{200_000, 5_000_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			hugepage.Enable()
			defer memory.Prepare(100 * int64(n))()
			rows := families.Spec{Family: "uniform", Vertices: int64(n), Edges: 5 * int64(n)}.Rows()
			edges := core.Union(n, slices.Collect(rows))
			for b.Loop() {
				_, err := Run(b.Context(), n, edges, Options{Fineness: 6})
				require.NoError(b, err)
			}
		})
	}
}
