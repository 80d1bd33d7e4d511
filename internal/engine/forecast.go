package engine

// MayFollow reports whether a stage can still be called for once the solve has its first core. It
// only keeps idle stages out of Beam's jobs: Next alone decides what runs.
func (j Job) MayFollow(name Stage) bool {
	skipsRounds := j.Method == MethodExact && !j.CoreTooLarge
	switch name {
	case Scan:
		return !j.FitsCore()
	case Round:
		return !skipsRounds
	case Bound:
		return !skipsRounds && j.Epsilon >= blockEpsilon
	default:
		return true
	}
}
