package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"unsafe"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/runner/driver"
	"github.com/sketchgen/sketchgen/spec"
)

// Float is a precision.
type Float interface{ float32 | float64 }

// Block is some rows of a file, in the precision of their sketcher.
type Block[T Float] struct {
	Labels  []string
	More    [][]string // the further labels of each row
	Queries []string
	Lines   []int
	Weights []float64
	Source  string // the name of the file

	values      []T
	index, ends []int32 // nil if the rows are dense
}

// Add appends a copy of a row.
func (b *Block[T]) Add(row data.Row) {
	b.Labels, b.Queries, b.Lines = append(b.Labels, row.Label), append(b.Queries, row.Query), append(b.Lines, row.Line)
	b.More, b.Weights = append(b.More, row.More), append(b.Weights, row.Weight)
	start := len(b.values)
	b.values = append(b.values, make([]T, len(row.Value))...)
	for i, v := range row.Value {
		b.values[start+i] = T(v)
	}
	if row.Index != nil {
		b.index, b.ends = append(b.index, row.Index...), append(b.ends, int32(len(b.values)))
	}
}

// Labelled returns row i with only its labels, its weight and its line.
func (b *Block[T]) Labelled(i int) data.Row {
	return data.Row{Label: b.Labels[i], More: b.More[i], Line: b.Lines[i], Standing: data.Standing{Weight: b.Weights[i]}}
}

// Inputs returns the numbers of row i.
func (b *Block[T]) Inputs(i int) (row data.Row) {
	width := len(b.values) / b.Len()
	from, to := i*width, (i+1)*width
	if len(b.ends) > 0 {
		if from, to = 0, int(b.ends[i]); i > 0 {
			from = int(b.ends[i-1])
		}
		row.Index = append([]int32{}, b.index[from:to]...)
	}
	for _, v := range b.values[from:to] {
		row.Value = append(row.Value, float64(v))
	}
	return row
}

// Len returns the number of rows.
func (b *Block[T]) Len() int { return len(b.Lines) }

// Reset empties the block, and keeps its memory.
func (b *Block[T]) Reset() {
	*b = Block[T]{b.Labels[:0], b.More[:0], b.Queries[:0], b.Lines[:0], b.Weights[:0], b.Source, b.values[:0], b.index[:0], b.ends[:0]}
}

// blockBytes bounds the inputs and the features of a block.
const blockBytes = 8 << 20

// EachBlock passes the rows of a file to use, in order, and reads the next block
// meanwhile. It returns when ctx ends, even if the file has stalled.
func EachBlock[T Float](ctx context.Context, r *data.Reader, s spec.Spec, use func(*Block[T]) error) error {
	size := int(unsafe.Sizeof(T(0)))
	most := max(1, blockBytes/(size*FeatureFloats(s)))
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	type filled struct {
		block *Block[T]
		err   error
	}
	free, full := make(chan *Block[T], 2), make(chan filled, 2)
	free <- &Block[T]{Source: r.Name}
	free <- &Block[T]{Source: r.Name}
	go func() {
		for err := error(nil); err == nil; {
			select {
			case <-ctx.Done():
				return
			case b := <-free:
				b.Reset()
				for err == nil && b.Len() < most && size*len(b.values) < blockBytes {
					var row data.Row
					if row, err = r.Next(); err == nil {
						b.Add(row)
					}
				}
				full <- filled{b, err}
			}
		}
	}()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case f := <-full:
			if f.err != nil && !errors.Is(f.err, io.EOF) {
				return f.err
			}
			if f.block.Len() > 0 {
				if err := use(f.block); err != nil {
					return err
				}
			}
			if f.err != nil {
				return nil
			}
			free <- f.block
		}
	}
}

// Features returns those of a block, computed on all cores.
func (r Remote[T]) Features(b *Block[T]) ([]T, error) {
	return r.floats(b, driver.Block{})
}

// Scores returns what the compiled model, which has so many targets, gives for each row of a block.
func (r Remote[T]) Scores(b *Block[T], targets int) ([]T, error) {
	return r.floats(b, driver.Block{Targets: targets})
}

func (r Remote[T]) floats(b *Block[T], request driver.Block) ([]T, error) {
	memory, err := r.block(b, request)
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)/int(unsafe.Sizeof(T(0)))), err
}

// WriteError is a failure to write features.
type WriteError struct{ error }

// WriteFeatures has the process write them into a file that exists.
func (r Remote[T]) WriteFeatures(b *Block[T], path string, offset int64) error {
	_, err := r.block(b, driver.Block{File: path, Offset: offset})
	return err
}

func (r Remote[T]) block(b *Block[T], request driver.Block) ([]byte, error) {
	s := r.process.Specs[r.request.Sketcher]
	request.Rows, request.Float = b.Len(), int(unsafe.Sizeof(T(0)))
	request.RowBytes = request.Float * cmp.Or(request.Targets, FeatureFloats(s))
	if request.Codes {
		request.RowBytes = CodeBytes(s)
	}
	r.request.Method, r.request.Block, r.request.Args = "Block", request, [][]byte{memory(b.values)}
	if len(b.ends) > 0 {
		r.request.Args = [][]byte{memory(b.index), memory(b.values), memory(b.ends)}
	} else if s.SparseOnly() {
		return nil, fmt.Errorf("%s: an input of %d can only be sparse: save the rows as LIBSVM", b.Source, s.InputDim())
	}
	response, err := r.process.ask(r.request)
	switch {
	case response.Err != "" && request.File != "":
		return nil, WriteError{err}
	case err != nil:
		return nil, err
	case len(response.Numbers) > 0 && request.Targets > 0:
		return nil, fmt.Errorf("%s: row %d: its prediction overflows %s: scale the data down, or set normalize: true", b.Source, b.Lines[int(response.Numbers[0])], s.Precision)
	case len(response.Numbers) > 0:
		return nil, fmt.Errorf("%s: row %d: its features overflow %s: scale the data down, or set normalize: true", b.Source, b.Lines[int(response.Numbers[0])], s.Precision)
	}
	return response.Args[0], nil
}
