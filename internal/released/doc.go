// Package released holds what the first release, commit c40f070, left with its users: a
// generated sketcher and, in testdata, its spec, features, model, predictions and
// accumulator. The tests require that today's code still works with them all.
//
// Never generate or write these files again. A later release adds files of its own.
package released
