// Package driver is the program that the runner compiles around generated
// sketchers. It answers requests on its standard input and output.
//
// Its source is copied into the scratch module, so it uses the standard library
// alone and the language of Go 1.22.
package driver

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"reflect"
	"runtime/debug"
	"runtime/metrics"
	"unsafe"
)

// Request asks for a method of one sketcher, or for "Backends", "Block", "Bounds",
// "Check", "Methods", "Search", "ServeRow", "Stages" or "Time".
type Request struct {
	Sketcher int
	Backend  string
	Seed     uint64
	Method   string
	// Args has the memory of each slice or array, a varint for an int, and
	// nothing for a context or a query. For "Check" it has its name, and a gob of what to try.
	Args  [][]byte
	Block Block
	// Neighbours is how many rows "Search" is to find for each query.
	Neighbours int
}

// Response is the result of a request.
type Response struct {
	Args    [][]byte // after the call
	Numbers []float64
	Texts   []string
	Served  Served
	Err     string
}

// Entry is one generated sketcher.
type Entry struct {
	Backends func() []string
	New      func(backend string, seed uint64) any
	// Check runs that of package batches or indexcheck. This package has another path in the scratch module, and cannot import those.
	Check func(sketcher any, name string, what []byte) (string, error)
	Type  reflect.Type // of a sketcher
	// Repeat sketches the same rows n times, without reflection. The arguments are
	// dst and one or more dense rows, as for SketchBatch or Pool, or those of SketchSparse, or those of Score and two more.
	// Five are for a prediction: a byte that is 1 if the row is dense, its indices, its values, and those of [SetRow].
	Repeat func(sketcher any, n int, args [][]byte)
	// Predict sets dst to the model's scores for one row, which has no indices if it is dense. It is nil if there is no model.
	Predict func(sketcher any, dst, index, value []byte, dense bool)
	// Encode sets dst to the code of one dense row, or to its sign bits. It is nil if the sketcher has neither.
	Encode func(sketcher any, dst, x []byte)
	// Nearest calls that method of the query for y. It is nil if the sketcher has no codes.
	Nearest func(sketcher any, rows []int, distances []float32, codes, y []byte) (int, error)
	// InputBytes is the size of a dense row, if there is an Encode.
	InputBytes int
}

// Serve answers requests until its input ends.
func Serve(entries ...Entry) {
	debug.SetPanicOnFault(true)
	signal.Ignore(os.Interrupt) // On Windows the parent gets it too, and ends this process.
	requests := make(chan Request)
	go receive(requests)
	s := server{entries: entries}
	out := bufio.NewWriter(os.Stdout)
	encoder := gob.NewEncoder(out)
	for request := range requests {
		exitOn(errors.Join(encoder.Encode(s.answer(request)), out.Flush()))
	}
}

// receive ends the program with its input, even in the middle of a request: the
// parent may have been killed, and nothing else would stop a long computation.
func receive(requests chan<- Request) {
	decoder := gob.NewDecoder(os.Stdin)
	for {
		var request Request
		err := decoder.Decode(&request)
		if errors.Is(err, io.EOF) {
			os.Exit(0)
		}
		exitOn(err)
		requests <- request
	}
}

func exitOn(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

type server struct {
	entries []Entry
	calls   int
	arenas  [65]arena // one for each argument

	features []byte // of a block
	shared   mapping

	// The sketcher of the last request.
	key      string
	sketcher any
	query    reflect.Value // that it last prepared
}

func (s *server) answer(r Request) (response Response) {
	defer func() {
		if fault := recover(); fault != nil {
			response = Response{Err: fmt.Sprintf("%s crashed: %v", r.Method, fault)}
		}
	}()
	entry := s.entries[r.Sketcher]
	if r.Method == "Backends" {
		return Response{Texts: entry.Backends()}
	}
	if r.Method == "Methods" {
		return Response{Texts: methodsOf(entry.Type)}
	}
	if r.Method == "Stages" {
		return takeStages()
	}
	if key := fmt.Sprint(r.Sketcher, r.Backend, r.Seed); key != s.key {
		s.sketcher, s.query = nil, reflect.Value{}
		dropTables()
		s.key, s.sketcher = key, entry.New(r.Backend, r.Seed)
	}
	if r.Method == "Block" && r.Block.Codes {
		return s.encodeBlock(entry, r)
	}
	if r.Method == "Search" {
		return s.search(entry, r)
	}
	if r.Method == "Block" {
		return s.sketchBlock(entry, r)
	}
	if r.Method == "Check" {
		tried, err := entry.Check(s.sketcher, string(r.Args[0]), r.Args[1])
		if err != nil {
			return Response{Err: err.Error()}
		}
		return Response{Texts: []string{tried}}
	}
	if r.Method == "ServeRow" {
		return Response{Served: ServeRow(s.sketcher, r.Args[0])}
	}
	if r.Method == "Bounds" {
		return Response{Numbers: Bounds(s.sketcher, r.Args[0], r.Args[1])}
	}
	if r.Method == "Time" {
		return timeRound(entry, s.sketcher, r)
	}
	method := reflect.ValueOf(s.sketcher).MethodByName(r.Method)
	if r.Method == "Prepare" {
		return s.prepare(method, r.Args)
	}
	if !method.IsValid() {
		method = s.query.MethodByName(r.Method)
	}
	return s.call(method, r.Args)
}

// methodsOf lists those of a sketcher, and of its query if it has one.
func methodsOf(t reflect.Type) (names []string) {
	for i := range t.NumMethod() {
		method := t.Method(i)
		names = append(names, method.Name)
		if method.Name == "Query" {
			names = append(names, methodsOf(method.Type.In(1))...)
		}
	}
	return names
}

// dropTables collects the garbage if it may be large, so that the tables of one
// sketcher are gone before those of the next are drawn.
func dropTables() {
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(heap)
	if heap[0].Value.Uint64() > 256<<20 {
		debug.FreeOSMemory()
	}
}

// call runs a method with every buffer next to an inaccessible page: after it
// in one call, and before it in the next.
func (s *server) call(method reflect.Value, args [][]byte) Response {
	s.calls++
	values, buffers := make([]reflect.Value, len(args)), make([][]byte, len(args))
	for i, arg := range args {
		switch t := method.Type().In(i); {
		case t.Kind() == reflect.Interface:
			values[i] = reflect.ValueOf(context.Background())
		case t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Struct:
			if !s.query.IsValid() { // It is used again, as a program would.
				s.query = reflect.New(t.Elem())
			}
			values[i] = s.query
		case t.Kind() == reflect.Int:
			n, _ := binary.Varint(arg)
			values[i] = reflect.ValueOf(int(n))
		default:
			buffer := s.arenas[i].place(len(arg), s.calls%2 == 0)
			copy(buffer, arg)
			values[i], buffers[i] = view(buffer, t), buffer
		}
	}
	response := Response{Args: args}
	for _, v := range method.Call(values) {
		for i := 0; v.Kind() == reflect.Array && i < v.Len(); i++ {
			if item := v.Index(i); item.CanFloat() {
				response.Numbers = append(response.Numbers, item.Float())
			} else {
				response.Texts = append(response.Texts, item.String())
			}
		}
		switch v := v.Interface().(type) {
		case error:
			response.Err = v.Error()
		case string:
			response.Texts = append(response.Texts, v)
		case int, float32, float64:
			response.Numbers = append(response.Numbers, reflect.ValueOf(v).Convert(reflect.TypeOf(0.0)).Float())
		}
	}
	for i, buffer := range buffers {
		copy(args[i], buffer)
	}
	return response
}

// view returns memory as a slice, or as a pointer to an array that fits in it.
func view(memory []byte, t reflect.Type) reflect.Value {
	element := t.Elem()
	if t.Kind() == reflect.Pointer {
		element = element.Elem()
	}
	array := reflect.ArrayOf(len(memory)/int(element.Size()), element)
	if len(memory) == 0 {
		return reflect.Zero(t)
	}
	return reflect.NewAt(array, unsafe.Pointer(&memory[0])).Elem().Slice(0, array.Len()).Convert(t)
}

// An arena is memory with an inaccessible page on either side.
type arena struct {
	memory  []byte
	release func()
}

// place returns size bytes at the end of the arena, or else at its start.
func (a *arena) place(size int, atEnd bool) []byte {
	if size > len(a.memory) {
		if a.release != nil {
			a.release()
		}
		a.memory, a.release = guarded(size)
	}
	if atEnd {
		return a.memory[len(a.memory)-size:]
	}
	return a.memory[:size]
}
