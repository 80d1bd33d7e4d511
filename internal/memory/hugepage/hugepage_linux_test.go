package hugepage

import (
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func advisedMappings(t *testing.T) int {
	mappings, err := os.ReadFile("/proc/self/smaps")
	require.NoError(t, err)
	return strings.Count(string(mappings), " hg ")
}

func TestNoAdviceIsGivenUntilTheProgramEnablesIt(t *testing.T) {
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil {
		t.Skip("this kernel has no transparent huge pages")
	}
	before := advisedMappings(t)
	plain := make([]byte, 4*size)
	Advise(plain)
	require.Equal(t, before, advisedMappings(t))

	Enable()
	defer enabled.Store(false)
	huge := make([]byte, 4*size)
	Advise(huge)
	require.Positive(t, advisedMappings(t))
	runtime.KeepAlive(plain)
	runtime.KeepAlive(huge)
}
