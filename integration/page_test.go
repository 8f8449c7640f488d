package integration

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

var oddNames = []string{"<script>", "</script>", "a/b?c", "..", "名前", "x&y=#1+%2"}

func people(prefix string, n int) (names []string) {
	for i := range n {
		names = append(names, fmt.Sprint(prefix, i))
	}
	return names
}

// between is one step with an event for each pair of one from either group.
func between(op string, some, others []string) string {
	var events []map[string]string
	for _, u := range some {
		for _, v := range others {
			if u != v {
				events = append(events, map[string]string{"op": op, "source": u, "target": v})
			}
		}
	}
	text, _ := json.Marshal(events)
	return string(text)
}

func clique(names []string) string { return between("add_edge", names, names) }

// village has three communities, and in its last step the first splits into 1 and 4.
var (
	bigFamily = people("ann", 20)
	village   = []string{
		clique(bigFamily), clique(people("bob", 9)), clique(oddNames), between("add_edge", []string{"bob0"}, []string{"ann0", "ann19", "名前"}),
		between("remove_edge", bigFamily[:12], bigFamily[12:]),
	}
)

func (p *tab) showsTheSplit() {
	p.t.Helper()
	p.counts("#communities .disc", 4)
	p.shows(`#communities [data-key="1"]`, "Community 1. 12 members")
	p.shows(`#communities [data-key="4"]`, "Community 4. 8 members")
	p.shows(`#bands [data-key="4"]`, "split from 1 at step 5")
	p.counts(`#bands [data-ribbon="split-4"]`, 1)
	p.shows("#events li:first-child", "#1 splits; #4 takes 8 members")
}

func (p *tab) findsNodes() {
	p.t.Helper()
	p.find("OB0", "bob0")
	p.shows("#details p", "73% of its weight stays in its community")
	p.shows("#details .bars li", "#3 1 edge9%")
	p.counts("#members .disc", 12)
	for _, name := range oddNames {
		p.find(name, name)
		p.shows("#details header", "In #3")
		p.shows("#members .chosen", name)
	}
	if scripts := evaluate[int](p, `document.querySelectorAll("header script, main script").length`); scripts > 0 {
		p.t.Errorf("names have become %d scripts", scripts)
	}
	// The address alone leads back to the node.
	p.do(chromedp.Reload())
	p.shows("#details h2", oddNames[len(oddNames)-1])
	p.press(kb.Escape)
	p.counts("#details", 0)
}

// centre is where a community's circle is, as a share of the map's width.
func (p *tab) centre(community int) complex128 {
	at := evaluate[[2]float64](p, `((c, map) => [c.x + c.width / 2, c.y + c.height / 2].map((v) => v / map.clientWidth))(
		document.querySelector('#communities [data-key="%v"] circle').getBoundingClientRect(), document.querySelector("#communities"))`, community)
	return complex(at[0], at[1])
}

func TestThePageFollowsAWorker(t *testing.T) {
	t.Parallel()
	browser, a := newBrowser(t), newApp(t).withInput()
	worker := a.start().awaitReadiness(http.StatusOK)
	p := openTab(browser, t, "http://"+worker.http+"/")
	p.shows("#notice h2", "Waiting for the first events")
	p.shows("#state", "Live")
	// A reload would lose these notes of where a circle is, and where the first one is, as the former comes and goes.
	evaluate[bool](p, `window.meetings = [], new MutationObserver((records) => {
		const place = (disc) => disc.getAttribute("transform"), first = document.querySelector('#communities [data-key="1"]');
		for (const disc of records.flatMap((r) => [...r.addedNodes, ...r.removedNodes])) {
			if (disc.dataset?.key === "4" && !(disc.isConnected && disc.matches(".leaving"))) meetings.push([place(disc), place(first)]);
		}
	}).observe(document.querySelector("#communities"), {childList: true, subtree: true}), true`)

	a.produce(village[:4]...)
	p.counts("#communities .disc", 3)
	p.counts("#bands .band", 3)
	p.counts("#events li", 3)
	p.shows("#figures div", "Nodes35")
	p.shows("#figures div", "RoleOwner")
	p.counts("#communities g[opacity]", 0) // all have arrived
	before := p.centre(3)

	a.produce(village[4])
	p.showsTheSplit()
	p.counts("#communities g[opacity]", 0)
	if moved := p.centre(3) - before; math.Hypot(real(moved), imag(moved)) > 0.2 {
		t.Errorf("a community that had no part in the split has moved by %.2f", moved)
	}

	p.click(`#communities [data-key="4"]`)
	p.counts("#members .disc", 8)
	p.shows("#details .facts div", "Edges inside28")
	p.shows("#details .events li", "#1 is born with 20 members")

	a.produce(clique(bigFamily))
	p.excused = "/api/v1/communities/4" // it answers 404, which the browser logs
	p.shows("#details header", "Merged into #1 at step 6")
	p.press(kb.Escape)
	p.counts("#communities .disc", 3)
	if m := evaluate[[][2]string](p, "meetings"); len(m) != 2 || m[0][0] != m[0][1] || m[1][0] != m[1][1] {
		t.Errorf("the child does not come from its parent and go to its heir: %q", m)
	}
	p.findsNodes()
}

func TestThePageSaysWhenItsWorkerIsAwayAndRestsWhenHidden(t *testing.T) {
	t.Parallel()
	browser, a := newBrowser(t), newApp(t).withInput(village[:4]...)
	worker := a.start().awaitApplied(4)
	address := "http://" + worker.http + "/"
	p := openTab(browser, t, address)
	p.excused = "Failed to load resource"
	p.counts("#communities .disc", 3)

	worker.stop()
	p.shows("#state", "Disconnected")
	p.shows("#alert", "The worker does not answer")
	a.produce(village[4])
	a.start("--http", worker.http)
	p.shows("#state", "Live")
	p.showsTheSplit()
	p.counts("#alert", 0)

	// Headless tabs are never hidden, so this one is told that it is. Another tab serves as the clock.
	const setHidden = `Object.defineProperty(document, "hidden", {value: %v, configurable: true}).dispatchEvent(new Event("visibilitychange"))`
	evaluate[bool](p, setHidden, true)
	clock := openTab(browser, t, address)
	polls := p.asked(address + "api/")
	await(t, "the other tab to poll", func() bool { return clock.asked(address+"api/v1/stats") >= 3 })
	if more := p.asked(address+"api/") - polls; more > 0 {
		t.Errorf("the hidden tab made %d requests", more)
	}
	evaluate[bool](p, setHidden, false)
	await(t, "the tab to poll again", func() bool { return p.asked(address+"api/") > polls })
}

func TestThePageWorksBehindAProxyWithManyGraphsAndCommunities(t *testing.T) {
	t.Parallel()
	const triangles = 500
	var records []string
	for i := range triangles {
		records = append(records, fmt.Sprintf(`{"graph":"many","op":"add_node","node":"a%d","neighbors":["b%[1]d","c%[1]d"]}`, i))
	}
	records = append(records, `{"graph":"one & <only>","op":"add_node","node":"ann","neighbors":["bob","cy"]}`)
	browser, worker := newBrowser(t), newApp(t).withInput(records...).start().awaitApplied(len(records))

	// A real restore is over too soon to be seen, so the proxy says that one is under way.
	var restored atomic.Bool
	forward := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: worker.http})
	forward.ErrorHandler = func(http.ResponseWriter, *http.Request, error) {}
	proxy := httptest.NewServer(http.StripPrefix("/tools/alpa", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/api/v1/stats" && !restored.Load() {
			_, _ = io.WriteString(w, `{"state":"restoring","role":"none","lag":0,"records":0,"events":0,"graphs":0}`)
		} else {
			forward.ServeHTTP(w, r)
		}
	})))
	t.Cleanup(proxy.Close)
	p := openTab(browser, t, proxy.URL+"/tools/alpa/")
	p.shows("#notice h2", "Restoring the graph")
	restored.Store(true)

	p.shows("#map-note", "The 80 largest of 500 communities")
	p.counts("#communities .disc", 80)
	p.shows("#timeline-note", "The 32 largest of 500 communities")
	p.counts("#events li", 50)
	p.click("#older")
	p.shows("#events li:last-child", "#401 is born")
	p.click(`#filters a[href*="split"]`)
	p.shows("#feed-end", "Nothing of this kind")

	p.do(chromedp.Focus(chromedp.CSS("#graphs")))
	p.press(kb.ArrowDown)
	p.counts("#communities .disc", 1)
	p.do(chromedp.Focus(chromedp.CSS(`#communities [tabindex="0"]`)))
	p.press(kb.Enter)
	p.shows("#details .nodes a", "cy")

	p.do(chromedp.EmulateViewport(360, 740))
	if width := evaluate[int](p, "document.documentElement.scrollWidth"); width > 360 {
		t.Errorf("on a phone the page is %d pixels wide", width)
	}
}

func TestAReportShowsTheSameViewsFromAFile(t *testing.T) {
	t.Parallel()
	browser, report := newBrowser(t), filepath.Join(t.TempDir(), "out.html")
	alpa(t, "", "replay", writeFile(t, "<b>.jsonl", strings.Join(village, "\n")), "--report", report)
	p := openTab(browser, t, "file://"+report)
	p.shows("#state", "Report")
	p.shows("#subject", "<b>.jsonl")
	p.showsTheSplit()
	p.counts("#omissions", 0)
	p.findsNodes()

	for view, card := range map[string]string{"map": "Map", "timeline": "Timeline", "events": "Events"} {
		p.click(fmt.Sprintf(`#views a[href*=%q]`, view))
		p.await("main h2", card+" alone", func(texts []string) bool { return slices.Equal(texts, []string{card}) })
		if height := evaluate[int](p, `document.querySelector("main > :not([hidden])").clientHeight`); height < 600 {
			t.Errorf("the %s is %d pixels high", view, height)
		}
	}
	evaluate[string](p, `location.hash = "view=timeline&from=2&to=4"`)
	p.shows("#timeline-note", "Steps 2 to 4")
	p.counts("#bands .band", 3)
}

func TestTheDemoTellsALongerStoryOnItsPage(t *testing.T) {
	t.Parallel()
	browser, address := newBrowser(t), freeAddress()
	demo := start(t, nil, "demo", "--http", address, "--pace", "1ms")
	demo.await("the address before and after the story", func() bool { return strings.Count(demo.stdout.String(), "Watch it at http://"+address) == 2 })
	for words, want := range map[string]int{" grows from ": 3, " shrinks from ": 3, " dies; ": 2, " splits into ": 6, " merge into ": 6} {
		if got := strings.Count(demo.stdout.String(), words); got != want {
			t.Errorf("%q is told %d times, want %d:\n%s", words, got, want, demo.stdout.String())
		}
	}
	p := openTab(browser, t, "http://"+address+"/")
	p.counts(`#bands [data-ribbon^="split"]`, 6)
	p.counts(`#bands [data-ribbon^="merge"]`, 6)
}

func TestTheDemoPacesFiles(t *testing.T) {
	t.Parallel()
	demo := start(t, nil, "demo", writeFile(t, "steps.jsonl", strings.Join(village, "\n")), "--http", "", "--pace", "1w")
	demo.await("the first step", func() bool { return strings.Contains(demo.stdout.String(), "step 1:") })
	if demo.stop(); strings.Contains(demo.stdout.String(), "step 2:") {
		t.Errorf("the second step did not wait:\n%s", demo.stdout.String())
	}
}
