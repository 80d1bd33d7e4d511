//go:build !amd64

package region

func (*weighing) weighFirst([]weighed) int { return 0 }
