// Package templates holds the fixed parts of a generated sketcher: its API,
// batching, choice of back end and tests.
//
// The package serves package gen, which supplies the data. The names and the
// text of the templates are not an API.
package templates

import (
	"bytes"
	"embed"
	"text/template"
)

//go:embed *.tmpl
var files embed.FS

var all = template.Must(template.New("").Option("missingkey=error").ParseFS(files, "*.tmpl"))

// Render executes the template that a file of this folder holds.
func Render(name string, data any) ([]byte, error) {
	var b bytes.Buffer
	err := all.ExecuteTemplate(&b, name+".tmpl", data)
	return b.Bytes(), err
}
