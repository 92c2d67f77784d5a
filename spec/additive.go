package spec

import (
	"errors"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// additive is the value of the key tables. Once they are read, the entries of prepare carry them.
type additive struct{}

func (additive) parse(s *Spec, text string) (err error) {
	s.Tables = text
	if err := checkPath(text); err != nil {
		return err
	}
	if s.Prepare == nil {
		return errors.New("look up the columns of prepare, which is missing: add it, or remove this key")
	}
	if path := s.Path("tables"); s.tables == nil || s.tables.Path != "" && s.tables.Path != path {
		if s.tables, err = modelfile.ReadTables(path); err != nil {
			return fmt.Errorf("must be the file that sketchgen train wrote: %w", err)
		}
	}
	if err := s.tables.Suit(s.Prepare); err != nil {
		return err
	}
	s.Prepare = prepare.WithTables(s.Prepare, s.tables)
	return nil
}

func (additive) format(s *Spec) string { return s.Tables }

func (additive) schema() object { return object{"type": "string"} }
