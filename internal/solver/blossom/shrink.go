package blossom

import "slices"

// This file forms and opens blossoms.

func (s *Solver) sizeOf(b int32) int32 {
	if s.isVertex(b) {
		return 1
	}
	return s.blossomAt(b).size
}

// nameOf returns the group that blossom b has while it is at top level.
func (s *Solver) nameOf(b int32) int32 {
	if s.isVertex(b) {
		return b
	}
	return s.blossomAt(b).group
}

func (s *Solver) newBlossom() int32 {
	if last := len(s.spare) - 1; last >= 0 {
		id := s.spare[last]
		s.spare = s.spare[:last]
		return id
	}
	s.blossoms = append(s.blossoms, blossom{})
	return int32(len(s.vertices) + len(s.blossoms) - 1)
}

// shrink makes a blossom of the odd cycle that l closes.
func (s *Solver) shrink(l link) {
	left, right := s.groupOf(l.inside), s.groupOf(l.outside)
	base := s.commonAncestor(left, right)
	id := s.newBlossom()
	b := s.blossomAt(id)
	b.children, b.links = b.children[:0], b.links[:0]
	for g := left; g != base; g = s.groupOf(s.upLink(g).outside) {
		b.children, b.links = append(b.children, s.vertices[g].top), append(b.links, s.upLink(g).reversed())
	}
	b.children = append(b.children, s.vertices[base].top)
	slices.Reverse(b.children)
	slices.Reverse(b.links)
	b.links = append(b.links, l)
	for g := right; g != base; g = s.groupOf(s.upLink(g).outside) {
		b.children, b.links = append(b.children, s.vertices[g].top), append(b.links, s.upLink(g))
	}

	largest := slices.MaxFunc(b.children, func(x, y int32) int { return int(s.sizeOf(x) - s.sizeOf(y)) })
	home, match := s.nameOf(largest), s.vertices[base].match
	shift := s.shift(home)
	b.group, b.size, b.z = home, 0, 2*shift
	s.pending = s.pending[:0]
	for _, child := range b.children {
		b.size += s.sizeOf(child)
		s.absorb(child, home, shift)
	}
	s.setLabel(home, outer)
	s.vertices[home].top, s.vertices[home].match = id, match
	s.scanPending()
}

// absorb moves a top-level blossom into group home, freezing its value. If it was inner,
// its vertices join pending.
func (s *Solver) absorb(child, home int32, homeShift int64) {
	g := s.nameOf(child)
	shift := s.shift(g)
	if !s.isVertex(child) {
		s.blossomAt(child).z -= 2 * shift
	}
	if s.vertices[g].label == inner {
		s.pending = s.appendVertices(s.pending, child)
		s.dropHeap(g)
	}
	if g == home {
		return
	}
	s.members = s.appendVertices(s.members[:0], child)
	for _, v := range s.members {
		s.vertices[v].y += shift - homeShift
		s.vertices[v].group = home
	}
}

// open replaces group g's blossom by its children, unlabelled and matched among themselves.
// It returns the blossom and the position of the child that takes over g's match.
func (s *Solver) open(g int32) (b *blossom, base int) {
	s.setLabel(g, unlabelled)
	id, match, shift := s.vertices[g].top, s.vertices[g].match, s.shift(g)
	b = s.blossomAt(id)
	for _, child := range b.children {
		name := s.nameOf(child)
		s.vertices[name].top = child
		if !s.isVertex(child) {
			s.blossomAt(child).z += 2 * shift
		}
		if name == g {
			continue
		}
		s.vertices[name].label, s.vertices[name].offset = unlabelled, shift
		s.members = s.appendVertices(s.members[:0], child)
		for _, v := range s.members {
			s.vertices[v].group = name
		}
	}
	base = s.position(b, match.inside)
	s.vertices[s.groupOf(match.inside)].match = match
	for i := 1; i < len(b.links); i += 2 {
		l := b.links[(base+i)%len(b.links)]
		s.vertices[s.groupOf(l.inside)].match, s.vertices[s.groupOf(l.outside)].match = l, l.reversed()
	}
	s.spare = append(s.spare, id)
	return b, base
}

// position finds the child of an opened blossom that holds v.
func (s *Solver) position(b *blossom, v int32) int {
	return slices.Index(b.children, s.vertices[s.groupOf(v)].top)
}

// expand opens an inner blossom whose value has reached zero. The even way round it, from
// where the tree enters to where it leaves, stays in the tree.
func (s *Solver) expand(g int32) {
	pred, tree := s.vertices[g].pred, s.vertices[g].tree
	b, base := s.open(g)
	count := len(b.children)
	at, step := s.position(b, pred.inside), count-1
	if (at-base+count)%count%2 == 1 {
		step = 1
	}
	s.pending = s.pending[:0]
	for {
		child := s.nameOf(b.children[at])
		s.vertices[child].pred = pred
		s.join(child, inner, tree)
		if at == base {
			break
		}
		mate := (at + step) % count
		s.join(s.nameOf(b.children[mate]), outer, tree)
		s.pending = s.appendVertices(s.pending, b.children[mate])
		at = (mate + step) % count
		if pred = b.links[at]; step == 1 {
			pred = b.links[mate].reversed()
		}
	}
	for _, child := range b.children {
		if name := s.nameOf(child); s.vertices[name].label != outer {
			s.leaveTree(name, name == g)
		}
	}
	s.scanPending()
}
