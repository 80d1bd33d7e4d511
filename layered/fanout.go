package layered

import (
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/memory"
)

// FanOut returns the edge copies of the keys from lo up to hi, key by key and last layer first.
//
// Every copy passes the paper's filter. Of those, it keeps only the ones that can be reached
// backward from the key's own end vertices, through vertices whose label gains as much
// as the key requires up to there. A layer gets the edges of the walks that named the key,
// then up to spare others for each such walk. A guided plan has no others, and then g is not read.
func (p *Plan) FanOut(g graph.Adjacency, m graph.Matching, sides []Side, lo, hi, spare int) []Copy {
	tasks := p.tasks(lo, hi)
	if spare == 0 || len(p.reach) == 0 {
		return p.plannedCopies(tasks)
	}

	parts, fans := make([][]Copy, len(tasks)), make([]*fan, parallel.Workers())
	parallel.Each(len(tasks), len(fans), func(worker, i int) {
		if fans[worker] == nil {
			fans[worker] = &fan{plan: p, g: g, m: m, sides: sides, visits: make([]visit, len(sides))}
		}
		f := fans[worker]
		f.copies = make([]Copy, 0, tasks[i].planned+tasks[i].planned/4)
		for index := tasks[i].lo; index < tasks[i].hi; index++ {
			f.fanOut(index, spare)
		}
		parts[i] = f.copies
	})
	return slices.Concat(parts...)
}

// task is a range of keys, and the number of edges in their planned walks.
type task struct{ lo, hi, planned int }

// tasks divides the keys by their work, since a few may hold most of the walks.
func (p *Plan) tasks(lo, hi int) []task {
	var tasks []task
	for index := lo; index < hi; index++ {
		if len(tasks) == 0 || tasks[len(tasks)-1].planned >= copiesPerTask {
			tasks = append(tasks, task{lo: index})
		}
		last := &tasks[len(tasks)-1]
		last.hi, last.planned = index+1, last.planned+int(p.keys[index].walks)*int(p.keys[index].layers)
	}
	return tasks
}

// plannedCopies returns the copies of the walks' own edges.
func (p *Plan) plannedCopies(tasks []task) []Copy {
	start := make([]int, len(tasks)+1)
	for i, t := range tasks {
		start[i+1] = start[i] + t.planned
	}

	copies := memory.Make[Copy](start[len(tasks)])
	parallel.Each(len(tasks), parallel.Workers(), func(_, i int) {
		rest := copies[start[i]:]
		for index := tasks[i].lo; index < tasks[i].hi; index++ {
			rest = rest[p.copyWalks(index, rest):]
		}
	})
	return copies
}

// copyWalks writes the edges of a key's walks, last layer first, and returns how many they are.
func (p *Plan) copyWalks(index int, to []Copy) int {
	k := p.keys[index]
	last, width := int(k.layers)-1, int(k.walks)
	for at, walk := k.routes, 0; at != noRoute; at, walk = p.routes[at].next, walk+1 {
		lap := p.edges[p.routes[at].edges:][:p.routes[at].length]
		for t := 0; t <= last; {
			for _, e := range lap {
				to[(last-t)*width+walk] = Copy{int32(index), int16(t), int16(last), e}
				t++
			}
		}
	}
	return int(k.layers) * width
}

// visit marks an L-vertex as part of the layer in hand, and gives its planned predecessor.
type visit struct {
	stamp   uint32
	planned int32
}

type fan struct {
	plan   *Plan
	g      graph.Adjacency
	m      graph.Matching
	sides  []Side
	visits []visit
	stamp  uint32
	heads  []int32
	copies []Copy
}

func (f *fan) fanOut(index, spare int) {
	key := f.plan.Key(index)
	last := len(key.B) - 1
	needed := -int(key.A[last+1]) // in steps: the rounded gain of a walk up to the layer in hand
	for t, b := range key.B {
		needed += int(b) - int(key.A[t])
	}
	later := len(f.copies)
	for t := last; t >= 0; t-- {
		needed -= int(key.B[t]) - int(key.A[t+1])
		tails := f.copies[later:]
		later, f.heads = len(f.copies), f.heads[:0]
		f.stamp++
		for at := f.plan.keys[index].routes; at != noRoute; at = f.plan.routes[at].next {
			if e := f.plan.edges[f.plan.routes[at].edges+int64(t)]; f.enter(e.V, e.U) {
				f.copies = append(f.copies, Copy{int32(index), int16(t), int16(last), e})
			}
		}
		for _, c := range tails {
			f.enter(f.m.Mate[c.U], graph.Free)
		}
		f.addOthers(key, Copy{Key: int32(index), Layer: int16(t), Last: int16(last)}, needed, spare*int(f.plan.keys[index].walks))
	}
}

func (f *fan) enter(head, planned int32) bool {
	if f.visits[head].stamp == f.stamp {
		return false
	}
	f.visits[head], f.heads = visit{f.stamp, planned}, append(f.heads, head)
	return true
}

func (f *fan) fetchArcs(heads []int32) {
	var arcs [prefetch.Group][]graph.Arc
	for i, head := range heads {
		arcs[i] = f.g.Arcs(head)
	}
	for _, list := range arcs[:len(heads)] {
		prefetch.Range(list)
	}
}

// addOthers emits up to room unplanned copies into the heads, shared evenly among them.
func (f *fan) addOthers(key Key, c Copy, needed, room int) {
	a, b := float64(key.A[c.Layer]), float64(key.B[c.Layer])
	least := (float64(needed) - 0.5) * key.Unit // half a step allows for rounding in the labels
	each := (room + len(f.heads) - 1) / len(f.heads)
	far := len(f.sides) >= prefetch.Far
	for i, head := range f.heads {
		if far && i%prefetch.Group == 0 {
			f.fetchArcs(f.heads[i:min(len(f.heads), i+prefetch.Group)])
		}
		quota := min(each, room)
		for _, arc := range f.g.Arcs(head) {
			if quota == 0 {
				break
			}
			tail := arc.To
			if stepsDown(arc.W, key.Unit) != b || tail == f.visits[head].planned || f.sides[tail] != R {
				continue
			}
			mate := f.m.Mate[tail]
			if mate == head || stepsUp(f.m.Weight[tail], key.Unit) != a {
				continue
			}
			if mate != graph.Free && (f.sides[mate] != L || c.Layer > 0 && f.plan.reach[mate] < least) {
				continue
			}
			c.Edge = graph.Edge{U: tail, V: head, W: arc.W}
			f.copies = append(f.copies, c)
			quota--
			room--
		}
	}
}
