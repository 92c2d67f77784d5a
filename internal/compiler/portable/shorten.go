package portable

import (
	"slices"
	"strings"
)

// shorten joins neighbouring statements of a block, wherever the line still fits. Nothing
// moves past a statement that stays, so the operations keep their order, and the compiler
// needs no more registers than it did.
func shorten(block []*statement, depth int) []*statement {
	for _, s := range block {
		s.block = shorten(s.block, depth+1)
	}
	for _, rule := range []joiner{pairStores, fold, pairParts} {
		block = join(block, depth, rule)
	}
	return block
}

// A joiner returns one statement that does the work of two, or nil.
type joiner func(first, second *statement) *statement

func join(block []*statement, depth int, rule joiner) (joined []*statement) {
	// A tab counts for four columns, and the margin is for names that turn out longer than wanted.
	const columns, tab, margin = 120, 4, 4
	for _, s := range block {
		for len(joined) > 0 {
			both := rule(joined[len(joined)-1], s)
			if both == nil || depth*tab+len(both.line())+margin > columns {
				break
			}
			s, joined = both, joined[:len(joined)-1]
		}
		joined = append(joined, s)
	}
	return joined
}

// pairStores stores the two parts of a complex number in one assignment.
func pairStores(first, second *statement) *statement {
	stored := func(s *statement) *variable {
		if s.operator != "=" || len(s.targets) != 1 || s.targets[0].variable != nil {
			return nil
		}
		return s.values[0].variable
	}
	if !areParts(stored(first), stored(second)) {
		return nil
	}
	return &statement{
		targets: slices.Concat(first.targets, second.targets), operator: "=",
		values: slices.Concat(first.values, second.values),
	}
}

// pairParts declares the two parts of a complex number together.
func pairParts(first, second *statement) *statement {
	if first.declared() == nil || !areParts(first.declared(), second.declared()) || second.mentions(first.declared()) {
		return nil
	}
	return &statement{
		declares: slices.Concat(first.declares, second.declares),
		values:   slices.Concat(first.values, second.values),
	}
}

// areParts reports whether two variables are named as the parts of one number.
func areParts(re, im *variable) bool {
	if re == nil || im == nil {
		return false
	}
	stem, ok := strings.CutSuffix(re.wanted, "Re")
	return ok && im.wanted == stem+"Im"
}

// declared returns the variable of a statement such as v := value, or nil.
func (s *statement) declared() *variable {
	if len(s.declares) != 1 || len(s.values) != 1 {
		return nil
	}
	return s.declares[0]
}

// fold puts the value of a variable in the place of its only use.
func fold(first, second *statement) *statement {
	v := first.declared()
	if v == nil || v.reads != 1 || v.updated || second.values == nil || !second.mentions(v) {
		return nil
	}
	folded := *second
	folded.targets = allWith(second.targets, v, first.values[0])
	folded.values = allWith(second.values, v, first.values[0])
	return &folded
}
