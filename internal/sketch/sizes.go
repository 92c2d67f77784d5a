package sketch

import "math/bits"

// MaxPlainDegree is the highest degree of a sketch that multiplies all its factors at once.
const MaxPlainDegree = 64

// MaxDegree is the highest degree of any sketch.
const MaxDegree = 1024

// floatBytes returns the size of a real number.
func (s Shape) floatBytes() int64 {
	if s.Precision == Float64 {
		return 8
	}
	return 4
}

// floatsPerNumber returns how many real numbers make one of the field.
func (f Field) floatsPerNumber() int64 {
	if f.IsComplex() {
		return 2
	}
	return 1
}

// factorsPerVector returns how many factors of p take each vector of a row.
func (s Shape) factorsPerVector(p Polynomial) int64 { return int64(max(1, p.Degree/len(s.Input))) }

// powerOfTwo returns the least one that is at least n.
func powerOfTwo(n int) int64 { return 1 << bits.Len(uint(n-1)) }

// tableBytesOfParts returns those of all children of s.
func tableBytesOfParts(s Sketch) (bytes int64) {
	for _, part := range s.Parts() {
		bytes += int64(part.Count) * part.TableBytes()
	}
	return bytes
}

// callCycles is about what a row takes before any arithmetic.
const callCycles = 50

// passCycles returns those of so many passes over the input and the output.
func (s Shape) passCycles(passes int) float64 {
	return callCycles + float64(passes)*float64(s.InputDim()+s.Output)
}

// cyclesOfParts returns those of all children of s, and of one pass over its output.
func cyclesOfParts(s Sketch) float64 {
	cycles := float64(s.Dims().Output)
	for _, part := range s.Parts() {
		cycles += float64(part.Count) * part.Cycles()
	}
	return cycles
}
