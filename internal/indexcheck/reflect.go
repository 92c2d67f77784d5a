package indexcheck

import (
	"errors"
	"fmt"
	"os"
	"reflect"
)

// Check runs every check on the index of a sketcher, whose methods it finds by name.
func Check(sketcher any, c Claims) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("the index crashed: %v", fault)
		}
	}()
	s := reflect.ValueOf(sketcher)
	if !s.MethodByName("NewIndex").IsValid() {
		return errors.New("the spec has an index, but the sketcher has none: run go generate")
	}
	folder, err := os.MkdirTemp("", "sketchgen-index-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()

	t := trialOf(s, c)
	for _, check := range []func() error{
		t.CheckRecall, func() error { return t.CheckOperations(1) }, func() error { return t.CheckFiles(folder) }, t.CheckConcurrently,
	} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func trialOf(s reflect.Value, c Claims) *Trial {
	prepare := s.MethodByName("Query")
	return &Trial{
		Claims: c,
		Fresh:  func() Collection { return s.MethodByName("NewIndex").Call(nil)[0].Interface().(Collection) },
		Reopen: func(path string) (Collection, error) {
			results := s.MethodByName("OpenIndex").Call([]reflect.Value{reflect.ValueOf(path)})
			err, _ := results[1].Interface().(error)
			return results[0].Interface().(Collection), err
		},
		CodeSize:    s.MethodByName("Encode").Type().In(0).Elem().Len(),
		EncodeBatch: s.MethodByName("EncodeBatch").Interface().(func([]byte, []float32) error),
		Distances: func(dst, query []float32, codes []byte) error {
			q := reflect.New(prepare.Type().In(0).Elem())
			prepare.Call([]reflect.Value{q, reflect.ValueOf(query).Convert(prepare.Type().In(1))})
			return q.MethodByName("Distances").Interface().(func([]float32, []byte) error)(dst, codes)
		},
	}
}
