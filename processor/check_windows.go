package processor

// mayWrite cannot tell on Windows without writing.
func mayWrite(string) error { return nil }
