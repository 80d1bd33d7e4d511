package blossom

import (
	"slices"

	"example.com/augmatch/internal/memory"
)

// This file grows and dissolves the alternating trees.

func (s *Solver) join(g int32, label int8, tree int32) {
	s.setLabel(g, label)
	s.vertices[g].tree = tree
	s.trees.add(tree, g)
	if label == outer {
		s.dropHeap(g)
	} else {
		s.scheduleExpansion(g)
	}
}

// grow hangs a matched pair of groups below an outer one.
func (s *Solver) grow(l link) {
	tree, child := s.vertices[s.groupOf(l.inside)].tree, s.groupOf(l.outside)
	s.vertices[child].pred = l.reversed()
	s.join(child, inner, tree)
	mate := s.groupOf(s.vertices[child].match.outside)
	s.join(mate, outer, tree)
	s.pending = s.appendMembers(s.pending[:0], mate)
	s.scanPending()
}

func (s *Solver) scanPending() {
	for i, v := range s.pending {
		if s.stop.Raised() {
			return
		}
		s.fetchAhead(s.pending, i)
		s.scanOuter(v)
	}
}

// augment matches l and flips the paths from its ends to their roots. If l has no outside,
// its inside has reached price zero and is left free instead.
func (s *Solver) augment(l link) {
	s.pending = s.pending[:0]
	s.flipToRoot(l)
	if l.outside != none {
		s.flipToRoot(l.reversed())
	}
	for i, g := range s.pending {
		s.fetchAhead(s.pending, i)
		s.leaveTree(g, s.vertices[g].heap != none)
	}
}

// flipToRoot rematches top-level groups only. A blossom's inside follows from its match
// when it is opened.
func (s *Solver) flipToRoot(l link) {
	g := s.groupOf(l.inside)
	if s.vertices[g].label == unlabelled {
		s.vertices[g].match = l
		return
	}
	tree := s.vertices[g].tree
	for {
		above := s.vertices[g].match.outside
		s.vertices[g].match = l
		if above == none {
			break
		}
		parent := &s.vertices[s.groupOf(above)]
		parent.match = parent.pred
		l = parent.pred.reversed()
		g = s.groupOf(l.inside)
	}
	s.dissolve(tree)
}

// dissolve unlabels a tree's groups and adds them to pending.
func (s *Solver) dissolve(tree int32) {
	s.roots--
	for g := s.trees.remove(tree); g != none; g = s.trees.remove(tree) {
		if s.groupOf(g) == g && s.vertices[g].label != unlabelled && s.vertices[g].tree == tree {
			s.setLabel(g, unlabelled)
			s.pending = append(s.pending, g)
		}
	}
}

// upLink returns the edge from a group to its parent; a root's has no outside.
func (s *Solver) upLink(g int32) link {
	if s.vertices[g].label == inner {
		return s.vertices[g].pred
	}
	return s.vertices[g].match
}

// commonAncestor climbs from two outer groups in turn, so its cost is the cycle's length.
func (s *Solver) commonAncestor(a, b int32) int32 {
	s.searches++
	if s.searches == 0 { // the marks have come round
		for v := range s.vertices {
			s.vertices[v].seen = 0
		}
		s.searches++
	}
	for ; ; a, b = b, a {
		if a == none {
			continue
		}
		if s.vertices[a].seen == s.searches {
			return a
		}
		s.vertices[a].seen = s.searches
		if a = s.vertices[a].match.outside; a != none {
			a = s.groupOf(s.vertices[s.groupOf(a)].pred.outside)
		}
	}
}

// treeLists records the groups that ever joined each tree, in one pool of list cells.
type treeLists struct {
	first []int32 // by root
	cells []treeCell
	spare int32
}

type treeCell struct{ group, next int32 }

func (t *treeLists) reset(n int) {
	t.first, t.cells, t.spare = memory.Fit(t.first, n), slices.Grow(t.cells[:0], n), none
	for root := range t.first {
		t.first[root] = none
	}
}

func (t *treeLists) add(root, group int32) {
	cell := t.spare
	if cell == none {
		cell, t.cells = int32(len(t.cells)), append(t.cells, treeCell{next: none})
	}
	t.spare = t.cells[cell].next
	t.cells[cell], t.first[root] = treeCell{group, t.first[root]}, cell
}

// remove takes one group off root's list, or returns none.
func (t *treeLists) remove(root int32) int32 {
	cell := t.first[root]
	if cell == none {
		return none
	}
	t.first[root], t.cells[cell].next, t.spare = t.cells[cell].next, t.spare, cell
	return t.cells[cell].group
}
