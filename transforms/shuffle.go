package transforms

import (
	"fmt"
	"slices"

	"example.com/augmatch/internal/stage"
	"example.com/augmatch/internal/stage/stageerror"
)

// note tells a shard that one before it has ended. The packed blocks that it stands for lie in the
// store, under names that follow from the task and the two shards.
type note[T stage.Task[T]] struct {
	From, Senders int
	To            int
	Spent         stage.Time
	Task          *T // only one of each receiver's notes has it
}

// send emits a note to every receiver, so that each can tell when one is missing.
func send[T stage.Task[T]](task T, sent note[T], receivers int, emit func(int64, note[T])) {
	for sent.To = range receivers {
		sent.Task = nil
		if sent.To%sent.Senders == sent.From {
			sent.Task = &task
		}
		emit(keyOf(sent.To, task.Layout().Slots), sent)
	}
}

// receive checks that every sender has ended, however often and in whatever order. It returns the
// task with the slowest one's time booked, and the shard that the notes were sent to.
func receive[T stage.Task[T]](notes []note[T]) (task T, shard int, err error) {
	ended := make([]bool, notes[0].Senders)
	slowest := notes[0].Spent
	for _, n := range notes {
		ended[n.From] = true
		slowest.Seconds = max(slowest.Seconds, n.Spent.Seconds)
		if n.Task != nil {
			task = *n.Task
		}
	}
	if lost := slices.Index(ended, false); lost >= 0 {
		return task, 0, stageerror.Mark(fmt.Errorf("the result of shard %d of %d is missing", lost+1, len(ended)))
	}
	if slowest.Stage != "" {
		task = task.Spend(slowest)
	}
	return task, notes[0].To, nil
}

// all lists the values of a key.
func all[T any](next func(*T) bool) []T {
	var values []T
	for {
		var value T
		if !next(&value) {
			return values
		}
		values = append(values, value)
	}
}
