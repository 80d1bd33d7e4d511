// Package unionfind keeps disjoint sets of vertices, and their sizes.
package unionfind

// Forest gives each vertex a parent with a lower id, or for a root minus the size of its set.
type Forest []int32

// Find returns the root of v, and halves the path there.
func (f Forest) Find(v int32) int32 {
	for f[v] >= 0 {
		if skip := f[f[v]]; skip >= 0 {
			f[v] = skip
		}
		v = f[v]
	}
	return v
}

// Union joins the sets of two different roots, under the lower one.
func (f Forest) Union(u, v int32) {
	f[min(u, v)] = f[u] + f[v]
	f[max(u, v)] = min(u, v)
}
