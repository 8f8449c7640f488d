package codec

import (
	"slices"
	"strconv"
	"strings"
)

// jsonKeys is the tree of the keys that give fields.
type jsonKeys []jsonKey

type jsonKey struct {
	name   string
	fields []field
	inner  jsonKeys
	mark   bool // one of changeMarks
}

func newJSONKeys(s *settings) jsonKeys {
	var keys jsonKeys
	for f := sourceField; f < numFields; f++ {
		path := s.names[f]
		if path == "" {
			// With source=id, the key "id" is not the edge's id as well.
			if !slices.Contains(s.names[:], fieldNames[f]) {
				keys.add([]string{fieldNames[f]}, f)
			}
			continue
		}
		keys.add([]string{path}, f) // a key may have dots in it
		if strings.Contains(path, ".") {
			keys.add(strings.Split(path, "."), f)
		}
	}
	for _, path := range changeMarks {
		keys.add(path, noField)
	}
	return keys
}

func (k *jsonKeys) add(path []string, f field) {
	key := k.find(path[0])
	if key == nil {
		*k = append(*k, jsonKey{name: path[0]})
		key = &(*k)[len(*k)-1]
	}
	switch {
	case len(path) > 1:
		key.inner.add(path[1:], f)
	case f == noField:
		key.mark = true
	default:
		key.fields = append(key.fields, f)
	}
}

func (k jsonKeys) find(name string) *jsonKey {
	for i := range k {
		if k[i].name == name {
			return &k[i]
		}
	}
	return nil
}

// collect reads the object at hand, and keeps the values of the keys in k.
func (k jsonKeys) collect(s *jsonScanner, values *jsonFields) {
	for more := s.enter('}'); more; more = s.next('}') {
		switch key := k.find(s.key()); {
		case key == nil || s.err != nil:
			s.value()
		case key.inner != nil || key.mark:
			key.descend(s, values)
		default:
			v := s.value()
			for _, f := range key.fields {
				values[f] = v
			}
		}
	}
}

// descend reads the value at hand, into which paths may lead: by key, or by the index of an element.
func (key *jsonKey) descend(s *jsonScanner, values *jsonFields) {
	s.marked = s.marked || key.mark
	switch c := s.peek(); {
	case key.inner != nil && c == '{':
		key.inner.collect(s, values)
	case key.inner != nil && c == '[':
		for i, more := 0, s.enter(']'); more; i, more = i+1, s.next(']') {
			if element := key.inner.find(strconv.Itoa(i)); element != nil {
				element.descend(s, values)
			} else {
				s.value()
			}
		}
	default:
		v := s.value()
		for _, f := range key.fields {
			values[f] = v
		}
	}
}
