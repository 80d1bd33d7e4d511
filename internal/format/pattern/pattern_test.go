package pattern

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"
)

// A faulty pattern would otherwise show only on the first file that needs it.
func TestTheReadersPatternsCompile(t *testing.T) {
	call := regexp.MustCompile("(?m)pattern\\.Lazy\\(`([^`]*)`\\)$")
	files, err := filepath.Glob("../*/*.go")
	require.NoError(t, err)
	count := 0
	for _, file := range files {
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		for _, found := range call.FindAllSubmatch(source, -1) {
			require.NotPanics(t, func() { Lazy(string(found[1])).MatchString("") }, file)
			count++
		}
	}
	require.Greater(t, count, 10)
}
