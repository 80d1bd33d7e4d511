package workdir

import (
	"context"
	"fmt"
	"slices"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/store/packed"
)

func sectionName(name string, index int) string { return fmt.Sprintf("%s/%d", name, index) }

// PutSections stores a value for each of several receivers, in one file.
func (k Kind[T]) PutSections(ctx context.Context, s Store, name string, sections []T) error {
	if !s.Spills() {
		for index, value := range sections {
			values.hold(s, sectionName(name, index), known(value), nil)
		}
		return nil
	}
	offsets := []int64{indexSize(len(sections))}
	var pieces [][]byte
	for i, value := range sections {
		body := k.body(value)
		offsets = append(offsets, offsets[i]+packed.HeaderSize+body.Size())
		pieces = append(pieces, s.Frame(k.name, body)...)
	}

	var index packed.Writer
	packed.Put(&index, offsets)
	return s.write(ctx, name, append(s.Frame(indexKind, &index), pieces...))
}

// Shuffle is what several senders stored with PutSections.
type Shuffle[T any] struct {
	kind      Kind[T]
	store     Store
	names     []string
	receivers int
	files     []Sections // if the store spills
}

// OpenSections opens the senders' files, each of which has a section for every receiver.
func (k Kind[T]) OpenSections(ctx context.Context, s Store, names []string, receivers int) (Shuffle[T], error) {
	shuffle := Shuffle[T]{kind: k, store: s, names: names, receivers: receivers}
	if !s.Spills() {
		return shuffle, nil
	}
	var err error
	shuffle.files, err = s.OpenSections(ctx, names, receivers)
	return shuffle, err
}

// Receivers returns how many sections each file has.
func (f Shuffle[T]) Receivers() int { return f.receivers }

func (f Shuffle[T]) section(ctx context.Context, sender, receiver int, buffer []byte) (value T, err error) {
	if !f.store.Spills() {
		return f.kind.Get(ctx, f.store, sectionName(f.names[sender], receiver))
	}
	_, err = f.files[sender].Read(ctx, receiver, f.kind.name, buffer, f.kind.into(&value))
	return value, err
}

// Get returns what each sender has for one receiver, which must not change it.
func (f Shuffle[T]) Get(ctx context.Context, receiver int) ([]T, error) {
	return f.GetInto(ctx, receiver, new([]byte))
}

// GetInto is Get for sections that are needed only until their memory is passed again.
func (f Shuffle[T]) GetInto(ctx context.Context, receiver int, memory *[]byte) ([]T, error) {
	start := make([]int64, len(f.names)+1)
	for sender, file := range f.files {
		start[sender+1] = start[sender] + file.Size(receiver)
	}
	*memory = slices.Grow((*memory)[:0], int(start[len(f.names)]))

	sections := make([]T, len(f.names))
	return sections, parallel.Try(ctx, len(sections), f.store.readers(), func(_, sender int) (err error) {
		sections[sender], err = f.section(ctx, sender, receiver, (*memory)[start[sender]:start[sender]:start[sender+1]])
		return err
	})
}

// Stream is Get for more than fits in memory: it calls visit with each section in turn.
func (f Shuffle[T]) Stream(ctx context.Context, receiver int, visit func(T)) error {
	return parallel.Ahead(ctx, len(f.names), f.store.readers(), func(sender int) (T, error) {
		return f.section(ctx, sender, receiver, nil)
	}, visit)
}
