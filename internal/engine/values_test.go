package engine

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/solver/dual"
	"example.com/augmatch/internal/store/packed"
)

// FuzzCheckpointValues requires that whatever unpacks is safe to use.
func FuzzCheckpointValues(f *testing.F) {
	var matching, certificate packed.Writer
	packMatching(&matching, graph.Matching{Mate: []int32{1, 0, graph.Free}, Weight: []float64{2, 2, 0}})
	PackCertificate(&certificate, dual.Certificate{Price: []float64{1, 2}, Home: []int32{1, 0}, Value: []float64{1, 2}, Parent: []int32{dual.NoSet, 0}})
	f.Add(matching.Bytes())
	f.Add(certificate.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := unpackMatching(packed.NewReader(data)); err == nil {
			require.LessOrEqual(t, 2*m.Size(), len(m.Mate))
		}
		if c, err := UnpackCertificate(packed.NewReader(data)); err == nil {
			require.Len(t, c.Flatten(), len(c.Price))
			require.NotPanics(t, func() { c.Bound() })
		}
	})
}
