package spec

import "strings"

// sklearnKeys has our name for each parameter of scikit-learn that people try as a key.
var sklearnKeys = map[string]string{"n_components": "output", "random_state": "seed"}

// sklearnWords is likewise for values.
var sklearnWords = map[string]string{"rbf": "gaussian", "poly": "polynomial", "nystroem": "nystrom"}

// inSklearn says what a name of scikit-learn is called here, if that is among the words.
func inSklearn(typed string, words []string) string {
	for _, names := range []map[string]string{sklearnKeys, sklearnWords} {
		for _, word := range words {
			if names[strings.ToLower(typed)] == word {
				return "that is scikit-learn's name: use " + word
			}
		}
	}
	return ""
}

// OurName returns the key that scikit-learn calls by another name, such as "output" for "n_components", or "".
func OurName(sklearn string) string { return sklearnKeys[sklearn] }
