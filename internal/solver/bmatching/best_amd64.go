package bmatching

import "golang.org/x/sys/cpu"

// bestOfMany is bestTwo for prices that are within about priceLimit, and for any number of arcs.
func bestOfMany(arcs []arc, price []int64) choice {
	if len(arcs) < 8 || !cpu.X86.HasAVX2 {
		return bestTwo(arcs, price)
	}
	at, best, second := bestTwoVectors(&arcs[0], len(arcs), &price[0])
	return choice{at, best, second}
}

//go:noescape
func bestTwoVectors(arcs *arc, count int, price *int64) (at uint32, best, second int64)
