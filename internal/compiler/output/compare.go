package output

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A comparison is a method of a sketcher's units, which runs a [lower.Comparison] on the best of them.
type comparison struct {
	lower.Comparison
	Name, Doc, Params, Args string
	InGo                    string // the statements that do the same without assembly
}

// A unit is a target with its routines for comparisons.
type unit struct {
	machine.Target
	Flag     string // the constant for it in a set of units
	routines []stage.Routine
	byName   map[string]string // the routine of each comparison
}

// Comparisons returns those of the sketcher, if it has codes or sign bits.
func (k *sketcher) Comparisons() (all []comparison) {
	for _, c := range lower.Comparisons(k.Tree) {
		var params [][2]string
		var args []string
		for _, p := range c.Params() {
			params, args = append(params, [2]string{p.Name, p.GoType()}), append(args, p.Name)
		}
		name := lowerInitial(c.Name())
		all = append(all, comparison{
			c, name, comment(name + " " + c.String() + "."), funcSignature("", params), strings.Join(args, ", "), k.inGo(c.Stage),
		})
	}
	return all
}

// inGo calls package support: in one lane, other algorithms are faster than those of the stages.
func (k *sketcher) inGo(s stage.Stage) string {
	switch s := s.(type) {
	case stage.Differences:
		var sums []string
		for i, span := range s.Spans() {
			part := fmt.Sprintf("[%s:%d]", unlessZero(span.At), span.At+span.Len)
			sum := fmt.Sprintf("SumDifferences(a%s, b%[1]s, %d)", part, span.Bits)
			if span.Bits == 1 {
				sum = fmt.Sprintf("CountDifferences(a%s, b%[1]s)", part)
			}
			sums = append(sums, fmt.Sprintf("dst[%d] = %s%s", i, k.Private, sum))
		}
		return strings.Join(sums, "\n")
	case stage.Dots:
		if s.Count > 1 {
			return fmt.Sprintf("for i := range dst {\nu.dot((*[1]uint32)(dst[i:]), (*[%d]uint8)(codes[%[1]d*i:]), query)\n}", s.Size)
		}
		var sums []string
		for _, span := range s.Spans() {
			fields := map[int]string{1: "Bits", 2: "Pairs", 4: "Nibbles", 8: "Bytes"}[span.Bits]
			sums = append(sums, fmt.Sprintf("%sSumOver%s(codes[%s:%d], query[%s:])",
				k.Private, fields, unlessZero(span.At), span.At+(span.Len+7)&^7, unlessZero(span.PlanesAt)))
		}
		return fmt.Sprintf("start := binary.LittleEndian.Uint32(query[%d:])\ndst[0] = start + %s", s.StartAt(), strings.Join(sums, " +\n"))
	case stage.Estimates:
		return fmt.Sprintf("%sEstimateEach(dst[:], bound, sums[:], codes[:], query)", k.Private)
	}
	return k.indexInGo(s)
}

// unlessZero returns the start of a slice expression.
func unlessZero(n int) string { return strings.TrimPrefix(strconv.Itoa(n), "0") }

// unitsOf returns the targets with an extension that some comparison wants, and then the one that takes all comparisons.
func (k *sketcher) unitsOf(comparers []machine.Target) (units []unit) {
	for _, t := range comparers {
		suffix := strings.ToUpper(t.Name)
		u := unit{Target: t, Flag: k.Private + "Has" + suffix, byName: map[string]string{}}
		for _, c := range lower.Comparisons(k.Tree) {
			if t.Extension == 0 || t.Extension == c.Wants {
				u.byName[c.Name()] = k.Private + c.Name() + suffix
				u.routines = append(u.routines, stage.Routine{Name: u.byName[c.Name()], Stage: c.Stage, Params: c.Params()})
			}
		}
		if u.routines != nil {
			units = append(units, u)
		}
	}
	return units
}

// Routine returns the name of the unit's routine for a comparison, or "".
func (u unit) Routine(c comparison) string { return u.byName[c.Comparison.Name()] }

// Declarations returns those of the unit's routines.
func (u unit) Declarations() (string, error) {
	var decls []string
	for _, r := range u.routines {
		decl, err := routineSource(u.Target, r)
		if err != nil {
			return "", err
		}
		decls = append(decls, decl)
	}
	return strings.Join(decls, "\n"), nil
}

// Unit returns the constant for the unit with a name, or "" if the sketcher has no use for it.
func (e *engine) Unit(name string) string {
	i := slices.IndexFunc(e.Units, func(u unit) bool { return u.Name == name })
	if i < 0 {
		return ""
	}
	return e.Units[i].Flag
}
