package asm

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/reg"

	"github.com/sketchgen/sketchgen/internal/compiler/listing"
)

// A role is something that some registers hold.
type role struct {
	holds     string
	registers []reg.Physical
}

type roles []role

func (all *roles) add(holds string, r reg.Physical) {
	i := slices.IndexFunc(*all, func(other role) bool { return other.holds == holds })
	if i < 0 {
		i, *all = len(*all), append(*all, role{holds: holds})
	}
	(*all)[i].registers = append((*all)[i].registers, r)
}

func (all roles) has(r reg.Physical) bool {
	return slices.ContainsFunc(all, func(role role) bool {
		return slices.ContainsFunc(role.registers, func(other reg.Physical) bool { return other.ID() == r.ID() })
	})
}

// row lists the roles under a heading.
func (all roles) row(heading string) listing.Row {
	var items []string
	for _, role := range all {
		items = append(items, strings.TrimSuffix(ranges(role.registers)+" = "+role.holds, " = "))
	}
	return listing.Row{Heading: heading, Items: items}
}

// legend returns a table of what the registers hold. A register that has
// finished with its role may serve for other values, which the table leaves out.
func (m *writer) legend() []listing.Row {
	var pointers, counters, held, working roles
	for _, p := range m.pointers {
		if p.used {
			pointers.add(p.Name, m.physical(p.register))
		}
	}
	for _, l := range m.loops {
		counters.add(l.Noun+"s left", m.physical(l.counter))
	}
	for _, v := range m.values[1:] {
		if v.lasting && v.holds != "" {
			held.add(v.holds, m.physical(v.Register))
		}
	}
	listed := slices.Concat(pointers, counters, held)
	for _, i := range m.fn.Instructions() {
		for _, r := range i.Registers() {
			if r.Kind() != reg.KindPseudo && !listed.has(m.physical(r)) {
				working.add("", m.physical(r))
			}
		}
	}
	return []listing.Row{pointers.row("pointers"), counters.row("counters"), held.row("held"), working.row("working")}
}

// physical returns the whole of the register that r was given.
func (m *writer) physical(r reg.Register) reg.Physical {
	size := reg.S64
	if r.Kind() == reg.KindVector {
		size = reg.S256
		if m.bytes == 64 {
			size = reg.S512
		}
	}
	return reg.LookupID(m.fn.Allocation.LookupDefault(r.ID()), size)
}

// ranges lists registers, as in "AX, Z0-Z7, Z9".
func ranges(registers []reg.Physical) string {
	slices.SortFunc(registers, func(a, b reg.Physical) int {
		return cmp.Or(cmp.Compare(a.Kind(), b.Kind()), cmp.Compare(a.PhysicalIndex(), b.PhysicalIndex()))
	})
	registers = slices.CompactFunc(slices.Clone(registers), func(a, b reg.Physical) bool { return a.ID() == b.ID() })
	follows := func(a, b reg.Physical) bool {
		return a.Kind() == b.Kind() && a.Kind() != reg.KindGP && a.PhysicalIndex()+1 == b.PhysicalIndex()
	}
	var parts []string
	for i, r := range registers {
		switch {
		case i == 0 || !follows(registers[i-1], r):
			parts = append(parts, r.Asm())
		case i+1 == len(registers) || !follows(r, registers[i+1]):
			parts[len(parts)-1] += "-" + r.Asm()
		}
	}
	return strings.Join(parts, ", ")
}
