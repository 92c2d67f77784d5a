// Package released holds what each release left with its users. The tests require that
// today's code still works with it all. Folders of testdata are named after the commits.
//
//   - c40f070: the generated sketcher Rings, with its spec, features, model, predictions and accumulator.
//   - b6348c2: the generated sketcher Sales. A classifier and a regression from train, with prepare, landmarks,
//     probabilities and a variance; a scikit-learn export; codes with a center; and a program that uses all four.
//
// Never generate or write these files again. A later release adds files of its own.
package released
