package data

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
)

// NPYHeaderSize is the length of every [NPYHeader], so that a writer can leave room for one.
const NPYHeaderSize = 128

// NPYHeader returns the start of a .npy file of a matrix. dtype is such as "f4"
// or "c16", in this machine's byte order.
func NPYHeader(dtype string, rows, columns int) []byte {
	return npyHeader(dtype, fmt.Sprintf("(%d, %d)", rows, columns))
}

// NPYVector returns a whole .npy file with one axis.
func NPYVector(values []float64) []byte {
	content := npyHeader("f8", fmt.Sprintf("(%d,)", len(values)))
	for _, v := range values {
		content = binary.NativeEndian.AppendUint64(content, math.Float64bits(v))
	}
	return content
}

func npyHeader(dtype, shape string) []byte {
	order := ">"
	switch {
	case dtype == "u1" || dtype == "i1":
		order = "|"
	case binary.NativeEndian.Uint16([]byte{1, 0}) == 1:
		order = "<"
	}
	dictionary := fmt.Sprintf("{'descr': '%s%s', 'fortran_order': False, 'shape': %s, }", order, dtype, shape)
	return fmt.Appendf([]byte("\x93NUMPY\x01\x00"), "%c\x00%-*s\n", NPYHeaderSize-10, NPYHeaderSize-11, dictionary)
}

// AppendCSV appends the numbers of a row, and ends its line.
func AppendCSV[T float32 | float64](line []byte, values []T) []byte {
	for i, v := range values {
		if i > 0 {
			line = append(line, ',')
		}
		line = appendFloat(line, v)
	}
	return append(line, '\n')
}

// AppendLIBSVM appends the numbers of a row with indices from 1, and ends its line.
// It leaves out zeros but for the last, by which a reader can tell the width.
func AppendLIBSVM[T float32 | float64](line []byte, values []T) []byte {
	for i, v := range values {
		if v != 0 || i == len(values)-1 {
			line = appendFloat(append(strconv.AppendInt(append(line, ' '), int64(i+1), 10), ':'), v)
		}
	}
	return append(line, '\n')
}

func appendFloat[T float32 | float64](line []byte, v T) []byte {
	if _, single := any(v).(float32); single {
		return strconv.AppendFloat(line, float64(v), 'g', -1, 32)
	}
	return strconv.AppendFloat(line, float64(v), 'g', -1, 64)
}

// NPYMatrix returns a whole .npy file of some rows: of float32 if that holds them all, and otherwise of float64.
func NPYMatrix(rows [][]float64) []byte {
	wide := slices.ContainsFunc(rows, func(row []float64) bool {
		return slices.ContainsFunc(row, func(v float64) bool { return float64(float32(v)) != v })
	})
	content := NPYHeader(map[bool]string{false: "f4", true: "f8"}[wide], len(rows), len(rows[0]))
	for _, row := range rows {
		for _, v := range row {
			if wide {
				content = binary.NativeEndian.AppendUint64(content, math.Float64bits(v))
			} else {
				content = binary.NativeEndian.AppendUint32(content, math.Float32bits(float32(v)))
			}
		}
	}
	return content
}

// IsNPY reports whether a file starts as a .npy does.
func IsNPY(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }() // Nothing was written to it.
	start := make([]byte, len(npyMagic))
	_, err = io.ReadFull(f, start)
	return err == nil && string(start) == npyMagic
}
