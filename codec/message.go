package codec

import "strconv"

// quote makes users' text fit in a one-line message.
func quote(text string) string {
	const limit = 40
	runes := 0
	for i := range text {
		if runes++; runes > limit {
			return strconv.Quote(text[:i]) + "..."
		}
	}
	return strconv.Quote(text)
}

// notes gives each note once, however many files it holds for.
type notes struct {
	notify func(string)
	given  map[string]bool
}

func (n *notes) add(place, note string) {
	if n.notify == nil || n.given[note] {
		return
	}
	if n.given == nil {
		n.given = map[string]bool{}
	}
	n.given[note] = true
	n.notify(place + ": " + note)
}
