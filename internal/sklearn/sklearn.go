// Package sklearn holds the Python module that exports a pipeline of scikit-learn.
package sklearn

import _ "embed" // for the module

// Exporter is the source of that module.
//
//go:embed sketchgen_export.py
var Exporter string
