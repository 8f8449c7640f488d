package login

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
)

// Read reads a client's properties file in Java's dialect or librdkafka's.
func Read(path string) (*Settings, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w: check --client-properties", err)
	}
	s, err := fromProperties(decodeText(data))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func fromProperties(text string) (*Settings, error) {
	properties, err := parseProperties(text, !isLibrdkafka(text))
	if err != nil {
		return nil, err
	}
	last := map[string]int{} // a key that is given again replaces its value
	for _, p := range properties {
		last[p.key] = p.line
	}
	s := new(Settings)
	for _, p := range properties {
		switch set := setterOf(p.key); {
		case set == nil:
			s.unknown = append(s.unknown, nameOf(p))
		case p.line == last[p.key]:
			if err = suspect(p, last["config.providers"] > 0); err == nil {
				err = set(s, p.key, p.value)
			}
			if err != nil {
				return nil, fmt.Errorf("line %d, %s: %w", p.line, p.key, err)
			}
			s.known = append(s.known, p.key)
		}
	}
	return s, nil
}

var keyOfLine = regexp.MustCompile(`(?m)(?:^|\r)[ \t]*([\w.]+)`)

// isLibrdkafka holds for a file with keys that only librdkafka has, and none that only Java has.
func isLibrdkafka(text string) (found bool) {
	for _, match := range keyOfLine.FindAllStringSubmatch(text, -1) {
		if javaKeys[match[1]] != nil {
			return false
		}
		found = found || librdkafkaKeys[match[1]] != nil
	}
	return found
}

var (
	dottedKey = regexp.MustCompile(`^[a-z]+(\.[a-z][a-z0-9_-]*)+$`)
	// A key of which a secret became a part, for want of its equals sign.
	runOnKey     = regexp.MustCompile(`(password|secret|user\.info).`)
	secretsEntry = regexp.MustCompile(`\.(password|secret|jaas\.config|user\.info|key\.pem|keystore\.key)\s*[=:]`)
	placeholder  = regexp.MustCompile(`\$\{\w+:.*\}`)
)

// nameOf gives only the line of a key that does not look like one of Kafka's: it may be a piece of a secret.
func nameOf(p property) string {
	if dottedKey.MatchString(p.key) && !runOnKey.MatchString(p.key) || slices.Contains([]string{"acks", "retries", "debug"}, p.key) {
		return p.key
	}
	return fmt.Sprint("line ", p.line)
}

func suspect(p property, hasProviders bool) error {
	switch {
	case p.key != "sasl.jaas.config" && secretsEntry.MatchString(p.value):
		return errors.New(`it runs into the next entry: put that on its own line, with no \ before it`)
	case hasProviders && placeholder.MatchString(p.value):
		return errors.New("config providers are not run: give the value itself, or leave the line out and use a flag or a variable")
	case strings.ContainsRune(p.value, 0):
		return errors.New("it holds a zero byte: save the file as UTF-8")
	}
	return nil
}
