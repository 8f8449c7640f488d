package page

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
)

func serve(path string, header http.Header) *httptest.ResponseRecorder {
	request, response := httptest.NewRequest(http.MethodGet, path, http.NoBody), httptest.NewRecorder()
	request.Header = header
	Handler().ServeHTTP(response, request)
	return response
}

func TestThePageAdmitsOnlyItsOwnScriptAndStyle(t *testing.T) {
	response := serve("/", nil)
	policy, document := response.Header().Get("Content-Security-Policy"), response.Body.String()
	for _, tag := range []string{"script", "style"} {
		elements := regexp.MustCompile(`(?s)<`+tag+`[^>]*>(.*?)</`+tag+`>`).FindAllStringSubmatch(document, -1)
		if len(elements) != 1 || !strings.Contains(policy, tag+"-src 'sha256-"+digest(elements[0][1])+"';") {
			t.Errorf("%d %s elements under the policy %s", len(elements), tag, policy)
		}
	}
	if !strings.HasPrefix(policy, "default-src 'none';") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %s", policy)
	}
	if code := serve("/", http.Header{"If-None-Match": {response.Header().Get("ETag")}}).Code; code != http.StatusNotModified {
		t.Errorf("a second visit gets %d", code)
	}
	if code := serve("/web/js/main.js", nil).Code; code != http.StatusNotFound {
		t.Errorf("another path gets %d", code)
	}
}

func TestLinkingRefusesWhatItCannotJoin(t *testing.T) {
	for source, want := range map[string]string{
		`import { a } from "./main.js";`: "imports itself",
		`import { a } from "./gone.js";`: "gone.js",
		`import a from "./a.js";`:        "cannot link",
		`export let a;`:                  "cannot link",
		`const a = "</SCRIPT>";`:         "cannot link",
	} {
		if _, err := link(fstest.MapFS{"main.js": {Data: []byte(source)}}, ".", "main.js"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", source, err, want)
		}
	}
}
