package workdir

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"sync"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/store/blob"
)

// ours matches our files, finished or abandoned half-way, and captures the name.
var ours = regexp.MustCompile(`^augmatch-([a-z0-9-]+)\.aug(\.[A-Z2-7]{8}` + regexp.QuoteMeta(blob.TemporarySuffix) + `)?$`)

// Sweep deletes our files whose names start with prefix, except the finished ones that keep wants.
func (d Dir) Sweep(ctx context.Context, prefix string, keep func(name string) bool) error {
	d.AwaitSweeps()
	paths, err := d.unwanted(ctx, prefix, keep)
	if err != nil {
		return err
	}

	held := blob.HeldInMemory(string(d))
	err = parallel.Try(ctx, len(paths), 8, func(_, i int) error { return blob.Remove(ctx, paths[i]) })
	blob.DropTogether(d.Prefix(prefix))
	memory.Dropped(held - blob.HeldInMemory(string(d)))
	return err
}

func (d Dir) unwanted(ctx context.Context, prefix string, keep func(name string) bool) ([]string, error) {
	files, err := blob.List(ctx, string(d))
	paths := slices.DeleteFunc(files, func(file string) bool {
		match := ours.FindStringSubmatch(file)
		if match == nil || !strings.HasPrefix(match[1], prefix) {
			return true
		}
		finished := match[2] == ""
		return finished && keep != nil && keep(match[1])
	})
	for i, file := range paths {
		paths[i] = blob.Join(string(d), file)
	}
	return paths, err
}

// sweeping holds, for each directory, a channel that its latest SweepAside closes at its end.
var sweeping = struct {
	sync.Mutex
	done map[Dir]chan struct{}
}{done: map[Dir]chan struct{}{}}

// SweepAside is Sweep for names that will not be written again. It only chooses the files, and deletes
// them while the caller goes on, since freeing a file that has reached the disk can wait long for that.
// A file that resists is left for Sweep or Discard to report.
func (d Dir) SweepAside(ctx context.Context, prefix string, keep func(name string) bool) error {
	paths, err := d.unwanted(ctx, prefix, keep)
	if err != nil {
		return err
	}

	sweeping.Lock()
	defer sweeping.Unlock()
	earlier := sweeping.done[d]
	done := make(chan struct{})
	sweeping.done[d] = done
	go func() {
		defer close(done)
		if earlier != nil {
			<-earlier
		}
		for _, path := range paths {
			_ = blob.Remove(context.WithoutCancel(ctx), path)
		}
	}()
	return nil
}

// AwaitSweeps waits for what SweepAside has begun.
func (d Dir) AwaitSweeps() {
	sweeping.Lock()
	done := sweeping.done[d]
	delete(sweeping.done, d)
	sweeping.Unlock()
	if done != nil {
		<-done
	}
}

// Discard deletes a temporary directory.
func (d Dir) Discard() error {
	defer d.AwaitSweeps()
	return blob.Discard(string(d))
}
