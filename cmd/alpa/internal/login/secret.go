package login

// Secret reads a secret that is not for Kafka. It is empty if none is given.
func (s Source) Secret() (string, error) { return s.secret() }
