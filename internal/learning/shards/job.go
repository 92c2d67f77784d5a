// Package shards fits a trained spec again, to files that no one process reads. A leader asks questions about
// all rows, such as the gradient of the loss at some model. Workers answer for a file each, and their answers add up.
//
// Workers use the same preparation, feature map and [loss.Loss] as a fit on one machine, so a new loss or kind of column needs nothing here.
package shards

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"fmt"
	"os"
	"path/filepath"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/compiled"
	"github.com/sketchgen/sketchgen/spec"
)

// A Job is a spec with the model that it has so far.
type Job struct {
	Spec    spec.Spec
	Trained modelfile.File
	built   []byte // its sketcher, if the job was unpacked
}

// New refuses a spec with no model of sketchgen's.
func New(s spec.Spec) (*Job, error) {
	s, err := s.Resolve()
	if err != nil {
		return nil, err
	}
	if s.Weights == "" {
		return nil, fmt.Errorf("%s: weights is missing: run sketchgen train or fit on a sample first", s.Place("weights"))
	}
	trained, err := modelfile.Weights(s.Path("weights"), s.Output, s.Fingerprint())
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: weights %w", s.Place("weights"), err)
	case trained.Fingerprint == "" || trained.Imported:
		return nil, fmt.Errorf("%s: this model is none of sketchgen's: run sketchgen fit on a sample first", s.Path("weights"))
	}
	return &Job{Spec: s, Trained: trained}, nil
}

// A pack is a job on its way to a worker.
type pack struct {
	Spec  string
	Files map[string][]byte // by their keys, which are also their names in that spec
	Built []byte
}

// Pack returns the job with its sketcher, if it needs that, built for some system.
func (j *Job) Pack(ctx context.Context, goos, goarch string) (_ []byte, err error) {
	s, p := j.Spec, pack{Files: map[string][]byte{}}
	s.Variance = "" // Only the leader writes it.
	for _, key := range s.Files() {
		if p.Files[key], err = os.ReadFile(j.Spec.Path(key)); err != nil {
			return nil, err
		}
		*PathOf(&s, key) = key
	}
	p.Spec = s.String()
	if compiled.Landmarks(j.Spec) == nil {
		p.Built, err = compiled.Build(ctx, j.Spec, goos, goarch)
	}
	return encode(p), err
}

// PathOf returns the field of a key that names a file.
func PathOf(s *spec.Spec, key string) *string {
	return map[string]*string{
		"weights": &s.Weights, "variance": &s.Variance, "spectrum": &s.Spectrum, "landmarks": &s.Landmarks, "scales": (*string)(&s.Scales), "center": &s.Center,
		"axes":   &s.Axes,
		"tables": &s.Tables,
	}[key]
}

// Unpack undoes [Job.Pack].
func Unpack(packed []byte) (j *Job, err error) {
	var p pack
	if err := decode(packed, &p); err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "sketchgen-job")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // All of it has been read.
	path := filepath.Join(dir, "spec.yaml")
	err = os.WriteFile(path, []byte(p.Spec), 0o600)
	for key, content := range p.Files {
		err = cmp.Or(err, os.WriteFile(filepath.Join(dir, filepath.Base(key)), content, 0o600))
	}
	var specs []spec.Spec
	if err == nil {
		specs, err = spec.Load(path)
	}
	if err == nil {
		j, err = New(specs[0])
	}
	if err == nil {
		j.built = p.Built
	}
	return j, err
}

func encode(message any) []byte {
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(message); err != nil {
		panic(err) // The messages are plain data.
	}
	return encoded.Bytes()
}

func decode(encoded []byte, message any) error {
	if err := gob.NewDecoder(bytes.NewReader(encoded)).Decode(message); err != nil {
		return fmt.Errorf("a message between the leader and a worker is damaged, or of another kind: build both from the same program: %w", err)
	}
	return nil
}
