package workdir

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
)

// values is this process's cache, for all stores.
var values = cache{entries: map[address]*entry{}}

type cache struct {
	mu      sync.Mutex
	entries map[address]*entry
	clock   int64
}

type address struct {
	store Store
	name  string
}

type entry struct {
	value   loadable
	write   func(context.Context) error // nil if the value needs no saving
	size    int                         // of its file; 0 if it has none
	lastUse int64
}

// loadable is a *lazy[T] of any T.
type loadable interface{ load() (size int, err error) }

// lazy reads a value once, however many goroutines ask for it.
type lazy[T any] struct {
	once  sync.Once
	read  func() (value T, size int, err error)
	value T
	size  int
	err   error
}

func known[T any](value T) *lazy[T] { return &lazy[T]{value: value} }

func (l *lazy[T]) load() (int, error) {
	l.once.Do(func() {
		if l.read != nil {
			l.value, l.size, l.err = l.read()
		}
	})
	return l.size, l.err
}

// fetch returns the cached value, or else reads and caches it.
func fetch[T any](c *cache, s Store, name string, read func() (T, int, error)) (value T, err error) {
	at := address{s, name}
	e := c.use(at, &lazy[T]{read: read})
	size, err := e.value.load()
	c.account(at, e, size, err)
	if err != nil {
		return value, err
	}

	found, ok := e.value.(*lazy[T])
	if !ok {
		return value, fmt.Errorf("%s: it is named as two kinds of value", s.Dir.Path(name))
	}
	return found.value, nil
}

// find returns a value that keep has cached.
func find[T any](c *cache, s Store, name string) (value T, found bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	e := c.entries[address{s, name}]
	if e == nil {
		return value, false
	}
	c.clock++
	e.lastUse = c.clock
	kept, found := e.value.(*lazy[T])
	if found {
		value = kept.value
	}
	return value, found
}

func (c *cache) hold(s Store, name string, value loadable, write func(context.Context) error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries[address{s, name}] = &entry{value: value, write: write}
}

// keep caches a value that is in its file already, for as long as there is room.
func (c *cache) keep(s Store, name string, value loadable, size int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clock++
	c.entries[address{s, name}] = &entry{value: value, size: size, lastUse: c.clock}
	c.shrink(s.cacheSize())
}

// use returns the entry at an address, after making it from value if there is none.
func (c *cache) use(at address, value loadable) *entry {
	c.mu.Lock()
	defer c.mu.Unlock()
	e := c.entries[at]
	if e == nil {
		e = &entry{value: value}
		c.entries[at] = e
	}
	c.clock++
	e.lastUse = c.clock
	return e
}

// account notes the outcome of a load, and makes room for it.
func (c *cache) account(at address, e *entry, size int, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	grew := size > e.size
	e.size = max(e.size, size)
	if err != nil && c.entries[at] == e {
		delete(c.entries, at)
	}
	if grew && at.store.Spills() {
		c.shrink(at.store.cacheSize())
	}
}

// shrink drops the spilled values that were used longest ago, until the rest fit.
func (c *cache) shrink(most int) {
	var spilled []address
	total := 0
	for at, e := range c.entries {
		if at.store.Spills() && e.size > 0 {
			spilled = append(spilled, at)
			total += e.size
		}
	}
	if total <= most {
		return
	}

	slices.SortFunc(spilled, func(a, b address) int { return cmp.Compare(c.entries[a].lastUse, c.entries[b].lastUse) })
	for _, at := range spilled {
		if total <= most {
			return
		}
		total -= c.entries[at].size
		delete(c.entries, at)
	}
}

func (c *cache) save(ctx context.Context, s Store, name string) error {
	c.mu.Lock()
	e := c.entries[address{s, name}]
	c.mu.Unlock()
	if e == nil || e.write == nil {
		return nil
	}

	if err := e.write(ctx); err != nil {
		return err
	}
	e.write = nil
	return nil
}

func (c *cache) forget(s Store, unwanted func(name string) bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for at := range c.entries {
		if at.store == s && unwanted(at.name) {
			delete(c.entries, at)
		}
	}
}
