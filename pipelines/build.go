package pipelines

import (
	"context"
	"fmt"
	"os"
	"reflect"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"

	"example.com/augmatch/internal/store/blob"
)

// build tells one augmatch from another.
type build struct {
	Version  string // of the module, or "" if that leaves the source open
	Program  string // the main package and the platform
	Checksum uint32 // of the binary, or 0 if it cannot be read
}

var ownBuild = sync.OnceValue(func() (b build) {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return b
	}
	b.Program = fmt.Sprintf("%s %s/%s", info.Path, runtime.GOOS, runtime.GOARCH)
	for _, module := range append([]*debug.Module{&info.Main}, info.Deps...) {
		isOurs := module.Path+"/pipelines" == reflect.TypeFor[build]().PkgPath()
		if isOurs && module.Replace == nil && strings.HasPrefix(module.Version, "v") && !strings.HasSuffix(module.Version, "+dirty") {
			b.Version = module.Version
		}
	}
	if path, err := os.Executable(); err == nil {
		b.Checksum, _ = blob.Checksum(context.Background(), path)
	}
	return b
})

// differsFrom reports whether two builds are known to differ. Without versions, only two binaries
// of one program for one platform can be compared.
func (b build) differsFrom(other build) bool {
	if b.Version != "" && other.Version != "" {
		return b.Version != other.Version
	}
	return b.Program == other.Program && b.Checksum != other.Checksum && min(b.Checksum, other.Checksum) != 0
}

func (b build) String() string {
	if b.Version == "" {
		return fmt.Sprintf("(devel, checksum %08x)", b.Checksum)
	}
	return b.Version
}
