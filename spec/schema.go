package spec

import "encoding/json"

// object is a JSON object.
type object = map[string]any

// Schema returns the JSON Schema of one spec document, for editors. It covers
// each key alone; the rules that join keys are checked on loading.
func Schema() []byte {
	properties := object{}
	var required []string
	for _, k := range keys {
		property := k.value.schema()
		property["description"] = k.doc
		switch {
		case k.example != "":
			required = append(required, k.name)
		case k.standard == "" || k.choose != nil:
		case property["type"] == "string":
			property["default"] = k.standard
		default:
			property["default"] = json.RawMessage(k.standard)
		}
		properties[k.name] = property
	}
	text, err := json.MarshalIndent(object{
		"$schema":              "https://json-schema.org/draft/2020-12/schema",
		"title":                "sketchgen spec",
		"type":                 "object",
		"properties":           properties,
		"required":             required,
		"additionalProperties": false,
	}, "", "  ")
	if err != nil {
		panic(err) // The table of keys is malformed.
	}
	return append(text, '\n')
}
