package login

import (
	"net/url"
	"strings"
)

// registryKeys are those of Confluent's serializers, which share the file with the client.
var registryKeys = map[string]setter{
	"schema.registry.url":                           setRegistry,
	"basic.auth.user.info":                          source(Text, registryLogin),
	"schema.registry.basic.auth.user.info":          source(Text, registryLogin),
	"basic.auth.credentials.source":                 setRegistryLoginSource,
	"schema.registry.basic.auth.credentials.source": setRegistryLoginSource,
}

func registryLogin(s *Settings) *Source { return &s.RegistryLogin }

// setRegistry ignores what is no address, since Confluent's template has a
// placeholder here that those without a registry leave in.
func setRegistry(s *Settings, key, value string) error {
	for item := range strings.SplitSeq(value, ",") {
		address, err := url.Parse(strings.TrimSpace(item))
		if err != nil || address.Scheme != "http" && address.Scheme != "https" || address.Host == "" {
			s.Registry, s.unknown = nil, append(s.unknown, key+" (not a web address)")
			break
		}
		if user := address.User; user != nil {
			password, _ := user.Password()
			s.RegistryLogin, address.User = s.RegistryLogin.Or(Text(key, user.Username()+":"+password)), nil
		}
		s.Registry = append(s.Registry, address.String())
	}
	return nil
}

func setRegistryLoginSource(s *Settings, key, value string) error {
	if !strings.EqualFold(value, "USER_INFO") && !strings.EqualFold(value, "URL") {
		s.unknown = append(s.unknown, key+" (only USER_INFO and URL are read)")
	}
	return nil
}
