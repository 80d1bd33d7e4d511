package words

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPhrases(t *testing.T) {
	for want, got := range map[string]string{
		"1 vertex": Count(1, "vertex"), "1,000 vertices": Count(1000, "vertex"), "0 pairs": Count(0, "pair"),
		"-123,456": Amount(-123456), "0.3": Amount(0.1 + 0.2), "1,200.5": Amount(1200.5), "1e+300": Amount(1e300),
		"98.99%": Share(0.989999), "99.00%": Share(0.99), "0.000%": Gap(0, 0), "25.000%": Gap(3, 4),
	} {
		require.Equal(t, want, got)
	}
}
