package codec

import (
	"strconv"
	"strings"
)

// jsonObject is the members of an object, for formats whose meaning depends on which are there.
// Unlike jsonKeys, it tells null from absent, and it allocates.
type jsonObject []jsonMember

type jsonMember struct {
	name string
	jsonValue
}

// members is nil for anything but an object.
func (v jsonValue) members() jsonObject {
	if !v.isObject() {
		return nil
	}
	s, members := jsonScanner{text: v.text}, make(jsonObject, 0, 8)
	for more := s.enter('}'); more && len(members) < maxColumns; more = s.next('}') {
		members = append(members, jsonMember{s.key(), s.value()})
	}
	return members
}

func (v jsonValue) isObject() bool { return v.kind == jsonOther && v.text[0] == '{' }

// elements yields nothing for anything but an array.
func (v jsonValue) elements(yield func(jsonValue) bool) {
	if v.kind != jsonOther || v.text[0] != '[' {
		return
	}
	s := jsonScanner{text: v.text}
	for more := s.enter(']'); more; more = s.next(']') {
		if !yield(s.value()) {
			return
		}
	}
}

// child returns an object's member, or an array's element by its index.
func (v jsonValue) child(name string) (jsonValue, bool) {
	if v.isObject() {
		s := jsonScanner{text: v.text}
		for more := s.enter('}'); more; more = s.next('}') {
			if key, value := s.key(), s.value(); key == name {
				return value, true
			}
		}
	} else if index, err := strconv.Atoi(name); err == nil {
		for element := range v.elements {
			if index--; index == -1 {
				return element, true
			}
		}
	}
	return jsonValue{}, false
}

// at is child for those who need not tell null from absent.
func (v jsonValue) at(name string) jsonValue {
	child, _ := v.child(name)
	return child
}

func (o jsonObject) at(name string) jsonValue {
	v, _ := o.member(name)
	return v
}

func (o jsonObject) has(name string) bool {
	_, found := o.member(name)
	return found
}

func (o jsonObject) member(name string) (jsonValue, bool) {
	for i := range o {
		if o[i].name == name {
			return o[i].jsonValue, true
		}
	}
	return jsonValue{}, false
}

// find takes a key or a dotted path. A path through null finds null.
func (o jsonObject) find(path string) (jsonValue, bool) {
	v, found := o.member(path)
	if first, rest, dotted := strings.Cut(path, "."); dotted && !found {
		v, found = o.member(first)
		for name := range strings.SplitSeq(rest, ".") {
			if v.kind != jsonAbsent {
				v, found = v.child(name)
			}
		}
	}
	return v, found
}

// names lists the first members, for a message.
func (o jsonObject) names() string {
	const most = 8
	var names []string
	for _, m := range o[:min(len(o), most)] {
		names = append(names, quote(m.name))
	}
	if len(o) > most {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}

// wholeJSON reads a text that is one value.
func wholeJSON(text string) (jsonValue, error) {
	s := jsonScanner{text: text}
	v := s.value()
	if s.end(); s.err != nil {
		return jsonValue{}, s.err
	}
	return v, nil
}

func jsonText(text string) jsonValue { return jsonValue{jsonString, text} }
