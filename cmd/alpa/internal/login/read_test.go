package login

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"golang.org/x/text/encoding/unicode"
)

const module = "sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required "

func passwordOf(text string) (string, error) {
	s, err := fromProperties(decodeText([]byte(text)))
	if err != nil {
		return "", err
	}
	password, err := s.Password.bytes()
	return string(password), err
}

func TestAPasswordIsReadAsItsOwnClientWould(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("sasl.password=é\r\n")
	for text, want := range map[string]string{
		module + `password="a\\"b\\\\c;=#" username="u";`:                          `a"b\c;=#`,
		module + `username=u password='a"b';`:                                      `a"b`,
		module + "\\\r\n\tusername=\"u\" \\\r\n\tpassword = \"p q\" ;":             "p q",
		module + `password="\u00e9\ud83d\ude00${x}";`:                              "é😀${x}",
		module + "password=\"\xe9\";":                                              "é",
		"! a\n  # b \\\n" + strings.Replace(module, "=", " : ", 1) + "password=p;": "p",
		`sasl.password=a\b\n"c" #d\` + "\nsasl.username=u":                         `a\b\n"c" #d\`,
		"\ufeffsasl.password = a=b \rsasl.username=u":                              "a=b",
		"# caf\xe9\nsasl.password=é":                                               "é",
		"sasl.password=old\nsasl.password=new":                                     "new",
		wide:                                                                       "é",
	} {
		if got, err := passwordOf(text); got != want || err != nil {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
}

// said is all that a user gets to see of a file.
func said(text string) string {
	s, err := fromProperties(text)
	if err != nil {
		return err.Error()
	}
	_, errTLS := s.TLSConfig()
	_, errSASL := s.SASLMechanism()
	return fmt.Sprint(s.Warnings(), errTLS, errSASL, s.Brokers)
}

func TestAMistakeIsExplainedWithoutItsText(t *testing.T) {
	const sasl = "security.protocol=SASL_PLAINTEXT\n"
	for text, want := range map[string]string{
		"sasl.password=\nhunter2":                                "line 2 is not of the form key=value",
		"sasl.password=\nhunter2.horse":                          "line 2 is not of the form key=value",
		"=hunter2":                                               "line 1 is not of the form key=value",
		"sasl.passwordhunter2==":                                 "ignored in the client properties: line 1",
		"sasl.password=a\nhunter2=b":                             "ignored in the client properties: line 2",
		module + "\n username=\"u\"\n password=\"hunter2\";":     "line 2, line 3",
		module + `password="hunter2;`:                            "line 1, sasl.jaas.config: write it like",
		module + `password="a" hunter2="b";`:                     "an option in sasl.jaas.config",
		module + `tokenauth=true password="hunter2";`:            "delegation tokens",
		"sasl.jaas.config=hunter2":                               "write it like",
		"bootstrap.servers=a:1\\\nssl.key.password=hunter2":      "line 1, bootstrap.servers: it runs into the next entry",
		"bootstrap.servers=u:hunter2@a:1":                        "give host:port",
		"security.protocol=hunter2":                              "give PLAINTEXT, SSL",
		sasl + "sasl.mechanism=hunter2":                          "not supported",
		sasl + "sasl.mechanism=PLAIN":                            "needs a user name",
		sasl + "sasl.password=hunter2":                           "lacks its mechanism",
		sasl + "sasl.mechanism=OAUTHBEARER":                      "needs a token",
		sasl + "sasl.oauthbearer.token.endpoint.url=u:hunter2@a": "is no URL",
		"security.protocol=SSL\nssl.key.location=hunter2\nssl.certificate.location=hunter2": "ssl.certificate.location names cannot be read",
		"config.providers=env\nssl.key.password=${env:hunter2}":                             "config providers are not run",
		"acks=all\nlinger.ms=5\nsasl.password=hunter2":                                      "acks, linger.ms, sasl.password (not used by this security.protocol)",
	} {
		if got := said(text); !strings.Contains(got, want) || strings.Contains(got, "hunter2") {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestBrokersLoseTheirListenersName(t *testing.T) {
	s, err := fromProperties("bootstrap.servers=SASL_SSL://a.b:1, [::1]:2 ,c,")
	if err != nil || !slices.Equal(s.Brokers, []string{"a.b:1", "[::1]:2", "c"}) {
		t.Errorf("got %v, %v", s, err)
	}
}

func FuzzProperties(f *testing.F) {
	f.Add(module + "\\\n username='u' password=\"\\u00e9\\\\\"\" extension_a=b;\nbootstrap.servers a:1,b:2\n# c")
	f.Add("sasl.oauthbearer.extensions=a=b,c=d\r\nssl.ca.pem=\\\nsecurity.protocol:ssl")
	f.Fuzz(func(t *testing.T, text string) {
		// A file's errors are one line. Its stores are not opened, since it may name any path.
		if _, err := fromProperties(decodeText([]byte(text))); err != nil && strings.ContainsAny(err.Error(), "\r\n") {
			t.Errorf("got %q", err)
		}
	})
}

func FuzzAnyPasswordSurvivesJavasEscapes(f *testing.F) {
	f.Add(`a"b\c é😀;`)
	f.Fuzz(func(t *testing.T, password string) {
		password = strings.ReplaceAll(string([]rune(password)), "\x00", "")
		var escaped strings.Builder
		for _, unit := range utf16.Encode([]rune(strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(password))) {
			fmt.Fprintf(&escaped, `\u%04x`, unit)
		}
		if got, err := passwordOf(module + `password="` + escaped.String() + `";`); got != password || err != nil {
			t.Errorf("got %q, %v", got, err)
		}
	})
}
