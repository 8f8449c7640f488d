package codec

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// settings are checked Options.
type settings struct {
	format  *format           // nil to go by content
	names   [numFields]string // from Options.Fields
	columns []field           // from Options.Columns
	notes   notes
	conventions
	sumRepeats bool
}

func newSettings(o Options) (*settings, error) {
	format, err := formatNamed(o.Format)
	if err != nil {
		return nil, err
	}
	s := &settings{format: format, notes: notes{notify: o.Notify}}
	s.sumRepeats = o.SumRepeats
	if s.conventions, err = newConventions(o); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(o.Fields)) {
		f := fieldNamed(name)
		if f == noField {
			return nil, fmt.Errorf("--field: unknown field %s: use %s", quote(name), fieldList)
		}
		if o.Fields[name] == "" {
			return nil, fmt.Errorf("--field %s is empty: give a JSON path or a column heading", name)
		}
		s.names[f] = o.Fields[name]
	}
	if len(o.Columns) > 0 {
		s.columns, err = parseColumns(o.Columns)
	}
	return s, err
}

func (s *settings) hasNames() bool { return s.names != [numFields]string{} }

func parseColumns(names []string) ([]field, error) {
	columns := make([]field, len(names))
	for i, name := range names {
		f := fieldNamed(name)
		if f == noField && strings.TrimSpace(name) != "-" {
			return nil, fmt.Errorf("--columns: unknown column %s: use %s, and - to skip one", quote(name), fieldList)
		}
		if f != noField && slices.Contains(columns, f) {
			return nil, fmt.Errorf("--columns names %s twice: use - to skip a column", fieldNames[f])
		}
		columns[i] = f
	}
	if !namesEvents(columns) {
		return nil, fmt.Errorf("--columns %s lacks an end of the edge: name both source and target", strings.Join(names, ","))
	}
	return columns, nil
}
