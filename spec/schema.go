package spec

import "encoding/json"

// object is a JSON object.
type object = map[string]any

// Schema returns the JSON Schema of one spec document, for editors. It covers
// each key alone; the rules that join keys are checked on loading.
func Schema() []byte {
	schema := objectSchema(keys)
	schema["$schema"], schema["title"] = "https://json-schema.org/draft/2020-12/schema", "sketchgen spec"
	schema["properties"].(object)["$schema"] = object{"type": "string", "description": "where an editor finds this schema; sketchgen ignores it"}
	schema["required"] = []string{"name"}
	schema["anyOf"] = []object{{"required": []string{"input"}}, {"required": []string{"prepare"}}}
	schema["oneOf"] = []object{
		{"required": []string{"output"}}, {"required": []string{"draws", "modulation"}},
		{"required": []string{"landmarks"}, "not": object{"required": []string{"output"}}},
	}
	text, err := json.MarshalIndent(schema, "", "  ")
	if err != nil {
		panic(err) // The table of keys is malformed.
	}
	return append(text, '\n')
}

func objectSchema(table []key) object {
	properties := object{}
	for _, k := range table {
		property := k.value.schema()
		property["description"] = k.doc
		switch {
		case k.standard == "" || k.choose != nil:
		case property["type"] == "string":
			property["default"] = k.standard
		default:
			property["default"] = json.RawMessage(k.standard)
		}
		properties[k.name] = property
	}
	return object{"type": "object", "properties": properties, "additionalProperties": false}
}
