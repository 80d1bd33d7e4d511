package bmatching

// searchSingly is searchFrom where every vertex has one seat. It reaches only objects, and goes on from their holders.
func (m *market) searchSingly(root holder) {
	s := m.beginSearch()
	defer s.clear()
	m.holders[root.bidder] = root
	m.price[root.bidder] = max(m.bidders.floor, bestOfMany(m.arcsAt(root), m.price).best)

	// The search ends at an empty object, or at one whose holder comes down to the floor.
	m.scanLevel(root.bidder, 0)
	for len(s.heap) > 0 && s.heap[0].distance < s.end.distance {
		if next := s.pop(); next.distance == s.distance[next.vertex] {
			m.scanLevel(next.vertex, next.distance)
		}
	}
	if s.end.vertex < 0 {
		m.overflowed = true
		return
	}

	for _, v := range s.touched {
		if change := s.end.distance - s.distance[v]; change > 0 {
			m.price[v] += change
			m.price[m.holders[v].bidder] -= change
			m.overflowed = m.overflowed || m.price[v] > priceLimit
		}
	}
	if leaving := m.holders[s.end.vertex]; leaving.count > 0 {
		m.price[leaving.bidder] = m.bidders.floor
		m.unseated = append(m.unseated, leaving)
	}
	for v := s.end.vertex; v != root.bidder; v = s.via[v].from {
		h := m.holders[s.via[v].from]
		h.won = uint16(s.via[v].at)
		m.holders[v], m.price[h.bidder] = h, m.netValue(m.arcsAt(h)[h.won])
	}
}

// scanLevel scans an object's holder, and those that it reaches by arcs without slack.
func (m *market) scanLevel(first int32, distance int64) {
	s := &m.search
	s.level = append(s.level[:0], first)
	for i := 0; i < len(s.level) && distance < s.end.distance; i++ {
		m.scanHolder(s.level[i], distance)
	}
}

func (m *market) scanHolder(from int32, distance int64) {
	s, h := &m.search, m.holders[from]
	base := distance + m.price[h.bidder]
	if m.bidders.floor != noFloor && base < s.end.distance {
		s.end = reached{base, from}
	}
	for at, a := range m.arcsAt(h) {
		next := max(distance, base-m.netValue(a))
		if next >= min(s.end.distance, s.distance[a.to]) {
			continue
		}
		s.reach(a.to, next, step{from, uint32(at)})
		switch {
		case m.holders[a.to].count == 0:
			s.end = reached{next, a.to}
		case next == distance:
			s.level = append(s.level, a.to)
		default:
			s.push(reached{next, a.to})
		}
	}
	s.work += int(h.count)
}
