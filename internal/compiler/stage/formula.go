package stage

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// These functions write the parts of formulas and descriptions.

// lines joins the lines that are not empty.
func lines(all ...string) string {
	return strings.Join(slices.DeleteFunc(all, func(line string) bool { return line == "" }), "\n")
}

// when returns text if the condition holds, and otherwise nothing.
func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// times writes n × variable.
func times(n int, variable string) string {
	if n == 1 {
		return variable
	}
	return fmt.Sprint(n, variable)
}

// plus writes term + n.
func plus(term string, n int) string {
	if n == 0 {
		return term
	}
	return fmt.Sprintf("%s + %d", term, n)
}

// scaled writes scale × term, to the digits that a reader can use.
func scaled(scale float64, term string) string {
	if scale == 1 {
		return term
	}
	return fmt.Sprintf("%.6g × %s", scale, term)
}

// partsApart says how a parameter holds complex numbers. A gap of 0 puts their parts side by side.
func partsApart(h param.Handle, gap int) string {
	if gap == 0 {
		return fmt.Sprintf("%s is complex, with real and imaginary parts side by side.", h)
	}
	return fmt.Sprintf("%s is complex, with each imaginary part %d after its real part.", h, gap)
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
