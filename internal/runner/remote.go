package runner

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/gob"
	"fmt"
	"slices"
	"unsafe"

	"github.com/sketchgen/sketchgen/internal/batches"
	"github.com/sketchgen/sketchgen/internal/indexcheck"
	"github.com/sketchgen/sketchgen/internal/runner/driver"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// Remote is a sketcher in a process. It has the generated methods, with slices
// for arrays, pairs of T for complex numbers, and an error if the process fails.
type Remote[T Float] struct {
	process *Process
	request driver.Request
}

// Open returns one back end and seed of a sketcher whose precision is T.
func Open[T Float](p *Process, sketcher int, backend string, seed uint64) Remote[T] {
	return Remote[T]{p, driver.Request{Sketcher: sketcher, Backend: backend, Seed: seed}}
}

// Fastest is [Open] on the best back end.
func Fastest[T Float](p *Process, sketcher int, seed uint64) (Remote[T], error) {
	backends, err := p.Backends(sketcher)
	if err != nil {
		return Remote[T]{}, err
	}
	return Open[T](p, sketcher, backends[0], seed), nil
}

// Verify runs [verify.Check] on one back end of a sketcher.
func (p *Process) Verify(sketcher int, backend string, options ...verify.Option) verify.Report {
	s := p.Specs[sketcher]
	if !p.options.Weights {
		s.Weights = ""
	}
	seeded := func(seed uint64) verify.Sketcher {
		if s.Precision == spec.Float32 {
			return Open[float32](p, sketcher, backend, seed)
		}
		return Open[float64](p, sketcher, backend, seed)
	}
	report, err := unlessCancelled(p.ctx, func() (verify.Report, error) { return verify.Check(s, seeded, options...), nil })
	if err != nil {
		return verify.Report{{Check: "spec", Status: verify.Failed, Detail: err.Error()}}
	}
	return report
}

// call runs a method, and copies back what it did to the arguments.
func (r Remote[T]) call(method string, args ...[]byte) (driver.Response, error) {
	r.request.Method, r.request.Args = method, args
	response, err := r.process.ask(r.request)
	for i, after := range response.Args {
		copy(args[i], after)
	}
	return response, err
}

func (r Remote[T]) do(method string, args ...[]byte) error {
	_, err := r.call(method, args...)
	return err
}

// Sketch calls the generated method.
func (r Remote[T]) Sketch(dst []T, vectors ...[]T) error {
	args := [][]byte{memory(dst)}
	for _, x := range vectors {
		args = append(args, memory(x))
	}
	return r.do("Sketch", args...)
}

// SketchBatch calls the generated method.
func (r Remote[T]) SketchBatch(dst, x []T) error { return r.do("SketchBatch", memory(dst), memory(x)) }

// SketchParallel calls the generated method, which only the process's own context can stop.
func (r Remote[T]) SketchParallel(_ context.Context, dst, x []T, workers int) error {
	return r.do("SketchParallel", nil, memory(dst), memory(x), binary.AppendVarint(nil, int64(workers)))
}

// Pool calls the generated method.
func (r Remote[T]) Pool(dst, x []T) error { return r.do("Pool", memory(dst), memory(x)) }

// SketchSparse calls the generated method.
func (r Remote[T]) SketchSparse(dst []T, index []int32, value []T) error {
	return r.do("SketchSparse", memory(dst), memory(index), memory(value))
}

// Kernel calls the generated method.
func (r Remote[T]) Kernel(x, y []T) (float64, error) { return r.number("Kernel", memory(x), memory(y)) }

func (r Remote[T]) number(method string, args ...[]byte) (float64, error) {
	response, err := r.call(method, args...)
	if err != nil {
		return 0, err
	}
	return response.Numbers[0], nil
}

// Score calls the generated method.
func (r Remote[T]) Score(w, x []T) (float64, error) { return r.number("Score", memory(w), memory(x)) }

// Dims calls the generated method. It returns zeros if the process has failed.
func (r Remote[T]) Dims() (in, out int) {
	response, err := r.call("Dims")
	if err != nil {
		return 0, 0
	}
	return int(response.Numbers[0]), int(response.Numbers[1])
}

// Fingerprint calls the generated method. It returns "" if the process has failed.
func (r Remote[T]) Fingerprint() string {
	fingerprint, _ := r.text("Fingerprint")
	return fingerprint
}

func (r Remote[T]) text(method string, args ...[]byte) (string, error) {
	response, err := r.call(method, args...)
	if err != nil {
		return "", err
	}
	return response.Texts[0], nil
}

// Backend calls the generated method, and requires the back end that was opened.
func (r Remote[T]) Backend() (string, error) {
	name, err := r.text("Backend")
	if err == nil && name != r.request.Backend {
		err = fmt.Errorf("the method Backend returns %q", name)
	}
	return name, err
}

// SketchBits calls the generated method.
func (r Remote[T]) SketchBits(dst []uint64, x []T) error {
	return r.do("SketchBits", memory(dst), memory(x))
}

// EstimateBits calls the generated method.
func (r Remote[T]) EstimateBits(a, b []uint64) (float64, error) {
	return r.number("EstimateBits", memory(a), memory(b))
}

// Predict calls the generated method.
func (r Remote[T]) Predict(dst, x []T) error { return r.do("Predict", memory(dst), memory(x)) }

// PredictSparse calls the generated method.
func (r Remote[T]) PredictSparse(dst []T, index []int32, value []T) error {
	return r.do("PredictSparse", memory(dst), memory(index), memory(value))
}

// Classes calls the generated method.
func (r Remote[T]) Classes() ([]string, error) {
	response, err := r.call("Classes")
	return response.Texts, err
}

// Classify calls the generated method.
func (r Remote[T]) Classify(x []T) (string, error) { return r.text("Classify", memory(x)) }

// Has reports whether the generated sketcher has a method. If the process has failed
// it says yes, so that the call which follows reports the failure.
func (r Remote[T]) Has(method string) bool {
	methods, err := r.process.methodsOf(r.request.Sketcher)
	return err != nil || slices.Contains(methods, method)
}

// CheckBatches runs [batches.Check] in the process.
func (r Remote[T]) CheckBatches(load batches.Load) (string, error) {
	if r.process.options.FewRows {
		load = batches.Load{X: load.X, Rows: min(load.Rows, 4), Workers: []int{2}}
	}
	return r.check("Batches", load)
}

// CheckIndex runs [indexcheck.Check] in the process.
func (r Remote[T]) CheckIndex(claims indexcheck.Claims) error {
	claims.Brief = r.process.options.FewRows
	_, err := r.check("Index", claims)
	return err
}

func (r Remote[T]) check(name string, what any) (string, error) {
	var encoded bytes.Buffer
	err := gob.NewEncoder(&encoded).Encode(what)
	if err != nil {
		return "", err
	}
	return r.text("Check", []byte(name), encoded.Bytes())
}

func memory[E any](s []E) []byte {
	var element E
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(element)))
}
