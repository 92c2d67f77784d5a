package output

import (
	"go/token"
	"strings"
	"unicode"
	"unicode/utf8"
)

// names holds the identifiers that derive from a spec's name. Poly3 and poly3
// share none of them, so both can live in one package.
type names struct {
	New     string // the constructor
	Private string // the start of every other package-level name
	Tested  string // what follows Test, Fuzz and Benchmark
	stem    string // the start of every file name
}

func namesOf(name string) names {
	// The stem ends in a fixed word, because a last word such as linux or test
	// would mean something to the go command. So would a leading underscore.
	stem := strings.TrimLeft(snakeCase(name)+"_sketch", "_")
	if token.IsExported(name) {
		return names{"New" + name, lowerInitial(name), name, stem}
	}
	first, size := utf8.DecodeRuneInString(name)
	return names{"new" + string(unicode.ToUpper(first)) + name[size:], name + "_", "_" + name, stem + "_unexported"}
}

// lowerInitial turns Poly3 into poly3, NTK into ntk and RBFSampler into rbfSampler.
func lowerInitial(name string) string {
	r := []rune(name)
	for i := 0; i < len(r) && unicode.IsUpper(r[i]) && (i == 0 || !startsWord(r, i)); i++ {
		r[i] = unicode.ToLower(r[i])
	}
	if unicode.IsUpper(r[0]) { // a capital that has no small form
		return "_" + string(r)
	}
	return string(r)
}

// snakeCase turns RBFSampler into rbf_sampler.
func snakeCase(name string) string {
	var b strings.Builder
	r := []rune(name)
	for i := range r {
		if i > 0 && r[i-1] != '_' && startsWord(r, i) {
			b.WriteByte('_')
		}
		b.WriteRune(unicode.ToLower(r[i]))
	}
	return b.String()
}

func startsWord(r []rune, i int) bool {
	return unicode.IsUpper(r[i]) && (!unicode.IsUpper(r[i-1]) || i+1 < len(r) && unicode.IsLower(r[i+1]))
}
