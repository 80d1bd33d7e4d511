package layered

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/store/packed"
)

// The binary forms carry values between the workers of one release. They are not for storage.

// MarshalBinary implements encoding.BinaryMarshaler.
func (p *Plan) MarshalBinary() ([]byte, error) {
	var w packed.Writer
	packed.Put(&w, p.keys)
	packed.Put(&w, p.steps)
	packed.Put(&w, p.routes)
	packed.Put(&w, p.edges)
	packed.Put(&w, p.reach)
	return w.Bytes(), nil
}

// UnmarshalBinary implements encoding.BinaryUnmarshaler, except that it keeps data.
func (p *Plan) UnmarshalBinary(data []byte) error {
	r := packed.NewReader(data)
	*p = Plan{packed.Get[plannedKey](r), packed.Get[int32](r), packed.Get[route](r), packed.Get[graph.Edge](r), packed.Get[float64](r)}
	return r.Err()
}

// MarshalBinary implements encoding.BinaryMarshaler.
func (a Augmentations) MarshalBinary() ([]byte, error) {
	var w packed.Writer
	packed.Put(&w, a.items)
	packed.Put(&w, a.edges)
	return w.Bytes(), nil
}

// UnmarshalBinary implements encoding.BinaryUnmarshaler, except that it keeps data.
func (a *Augmentations) UnmarshalBinary(data []byte) error {
	r := packed.NewReader(data)
	*a = Augmentations{packed.Get[augmentation](r), packed.Get[graph.Edge](r)}
	return r.Err()
}

// MarshalBinary implements encoding.BinaryMarshaler.
func (k *Keys) MarshalBinary() ([]byte, error) {
	var w packed.Writer
	packed.Put(&w, []keysHeader{k.header})
	packed.Put(&w, k.passages)
	packed.Put(&w, k.counts)
	packed.Put(&w, k.chains)
	packed.Put(&w, k.start)
	return w.Bytes(), nil
}

// UnmarshalBinary implements encoding.BinaryUnmarshaler, except that it keeps data.
func (k *Keys) UnmarshalBinary(data []byte) error {
	r := packed.NewReader(data)
	for _, header := range packed.Get[keysHeader](r) {
		k.header = header
	}
	k.passages, k.counts = packed.Get[passage](r), packed.Get[int64](r)
	k.chains, k.start = packed.Get[int32](r), packed.Get[int64](r)
	return r.Err()
}
