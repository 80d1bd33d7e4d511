package blob

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// CreateOutput is Create for a file that the user asked for, which must survive a power cut. It
// deletes what killed runs left of the same file.
func CreateOutput(ctx context.Context, path string) (*Writer, error) {
	w, err := Create(ctx, path)
	if err != nil {
		return nil, err
	}
	w.durable = true
	if file, isLocal := w.sink.(diskSink); isLocal && file.target != "" && tryLock(file.File) {
		removeAbandoned(file.target, file.Name())
	}
	return w, nil
}

var temporaryEnding = regexp.MustCompile(`^\.[A-Z2-7]{8}` + regexp.QuoteMeta(TemporarySuffix) + `$`)

// removeAbandoned deletes the unfinished forms of target that no one has locked. It only tidies up,
// so it reports nothing.
func removeAbandoned(target, own string) {
	entries, _ := os.ReadDir(filepath.Dir(target))
	for _, entry := range entries {
		ending, found := strings.CutPrefix(entry.Name(), filepath.Base(target))
		if !found || !temporaryEnding.MatchString(ending) || !entry.Type().IsRegular() || target+ending == own {
			continue
		}
		file, err := os.OpenFile(target+ending, os.O_WRONLY, 0)
		if err != nil {
			continue
		}
		if tryLock(file) {
			_ = os.Remove(file.Name())
		}
		_ = file.Close()
	}
}
