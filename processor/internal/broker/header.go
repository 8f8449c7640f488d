package broker

// HasHeaders reports whether the record has any.
func (r *Record) HasHeaders() bool { return r.headerCount > 0 }

// Header returns the last value of that name, or "".
func (r *Record) Header(name string) (value string) {
	for in := (cursor{rest: r.headers}); in.rest != "" && !in.failed; {
		key, _ := in.text()
		if text, _ := in.text(); key == name {
			value = text
		}
	}
	return value
}
