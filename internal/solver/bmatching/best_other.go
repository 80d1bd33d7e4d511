//go:build !amd64

package bmatching

func bestOfMany(arcs []arc, price []int64) choice { return bestTwo(arcs, price) }
