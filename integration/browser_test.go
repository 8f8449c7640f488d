package integration

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// newBrowser starts a headless Chromium for the test, and returns the context of its first tab.
func newBrowser(t *testing.T) context.Context {
	t.Helper()
	path := installed(t, "chromium")
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.StartTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("lang", "en-US"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	ctx, cancel := chromedp.NewContext(allocator)
	t.Cleanup(cancel)
	must(t, chromedp.Do(ctx))
	return ctx
}

// tab is an open page. The test fails if it writes to the console, or asks for anything beyond its own address.
type tab struct {
	t   *testing.T
	ctx context.Context

	mutex             sync.Mutex
	requests, console []string
	excused           string // a part of the console messages that the test brings about
}

func openTab(browser context.Context, t *testing.T, address string) *tab {
	t.Helper()
	p := &tab{t: t}
	ctx, cancel := chromedp.NewContext(browser, chromedp.WithListener(func(event any) {
		if sent, ok := event.(*network.EventRequestWillBeSent); ok {
			p.note(&p.requests, sent.Request.URL)
		}
	}))
	p.ctx = ctx
	messages, drained := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(drained)
		for message, err := range messages {
			if err == nil {
				p.note(&p.console, message.String()+" at "+message.URL)
			}
		}
	}()
	t.Cleanup(func() {
		cancel()
		<-drained
		for _, message := range p.console {
			if p.excused == "" || !strings.Contains(message, p.excused) {
				t.Errorf("the console has %s", message)
			}
		}
		own, _, _ := strings.Cut(address, "#")
		if p.asked(own) == 0 || p.asked(own)+p.asked("data:") != p.asked("") {
			t.Errorf("the page at %s asked for %q", own, p.requests)
		}
	})
	p.do(chromedp.EmulateViewport(1280, 800), chromedp.Navigate(address))
	return p
}

func (p *tab) note(list *[]string, item string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	*list = append(*list, item)
}

// asked counts the requests whose address begins so.
func (p *tab) asked(prefix string) int {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return len(slices.DeleteFunc(slices.Clone(p.requests), func(url string) bool { return !strings.HasPrefix(url, prefix) }))
}

func (p *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	must(p.t, chromedp.Do(ctx, actions...))
}

// evaluate gives the value of a JavaScript expression, whose verbs take the arguments as JSON.
func evaluate[T any](p *tab, format string, args ...any) T {
	p.t.Helper()
	for i, arg := range args {
		text, err := json.Marshal(arg)
		must(p.t, err)
		args[i] = string(text)
	}
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...)))
	must(p.t, err)
	return value
}

// texts is what the visible elements that match say, to the eye or else to a screen reader.
func (p *tab) texts(selector string) []string {
	p.t.Helper()
	return evaluate[[]string](p, `[...document.querySelectorAll(%v)]
		.filter((e) => e.checkVisibility() && e.getBoundingClientRect().width > 0 && e.closest(".stage")?.clientHeight !== 0)
		.map((e) => e.getAttribute("aria-label") ?? e.textContent)`, selector)
}

func (p *tab) await(selector, what string, done func(texts []string) bool) {
	p.t.Helper()
	for tick, start := time.Tick(25*time.Millisecond), time.Now(); !done(p.texts(selector)); <-tick {
		if time.Since(start) > patience {
			p.t.Fatalf("gave up waiting for %s in %s, which has %q", what, selector, p.texts(selector))
		}
	}
}

// shows waits for an element that has the words.
func (p *tab) shows(selector, words string) {
	p.t.Helper()
	p.await(selector, words, func(texts []string) bool {
		return slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, words) })
	})
}

func (p *tab) counts(selector string, n int) {
	p.t.Helper()
	p.await(selector, fmt.Sprint(n, " elements"), func(texts []string) bool { return len(texts) == n })
}

func (p *tab) click(selector string) {
	p.t.Helper()
	p.do(chromedp.Click(chromedp.CSS(selector)))
}

func (p *tab) press(keys string) {
	p.t.Helper()
	p.do(chromedp.KeyEvent(keys))
}

// find looks a node up with the keyboard alone, and waits for its details.
func (p *tab) find(typed, node string) {
	p.t.Helper()
	// KeyEvent would type the slash even though the page has taken the key.
	_, err := chromedp.Call(p.ctx, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: "keyDown", Key: "/", Text: "/"})
	must(p.t, err)
	p.press(typed)
	p.await(`#matches [aria-selected="true"] .name`, node, func(texts []string) bool { return slices.Equal(texts, []string{node}) })
	p.press(kb.Enter)
	p.await("#details h2", node, func(texts []string) bool { return slices.Equal(texts, []string{node}) })
}
