// Package generated is a gallery of sketchers: each spec in this folder, with
// the code that sketchgen writes for it.
//
// All but Sites and Notes are the workloads of docs/speed.md. Read them to see what you would get.
package generated

//go:generate go run ../cmd/sketchgen gen tabular.yaml embedding.yaml image.yaml pixels.yaml bilinear.yaml text.yaml words.yaml twin.yaml fourier.yaml angles.yaml deep.yaml tangent.yaml yat.yaml docs.yaml passages.yaml notes.yaml sites.yaml
