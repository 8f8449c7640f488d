package integration

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	library "example.com/alpa/alpa"
	"example.com/alpa/codec"
)

func publicFile(t testing.TB, name string) string {
	path := filepath.Join(beside, "data", name)
	if _, err := os.Stat(path); err != nil {
		skipOrFail(t, "the public graphs are not available: "+err.Error())
	}
	return path
}

func TestThePrimarySchoolFallsIntoItsClasses(t *testing.T) {
	t.Parallel()
	// The two fifth-grade classes meet so often that, as for Infomap, they can be one community.
	for resolution, least := range map[string]int{"1": 9, "1.2": 10} {
		result := alpa(t, "", "replay", publicFile(t, "primary-school/primaryschool.csv.gz"), "--columns", "time,source,target", "--repeats", "sum", "--resolution", resolution, "--final")
		var got struct {
			Compared int
			NMI      float64
			Matches  []struct {
				B      string
				Shared int
				SizeB  int `json:"size_b"`
			}
		}
		must(t, json.Unmarshal([]byte(alpa(t, result, "compare", "-", publicFile(t, "primary-school/metadata_primaryschool.txt"), "--json")), &got))
		classes := 0
		for _, m := range got.Matches {
			// The teachers have a label of their own, and belong with their classes.
			if m.B != "T0" && m.B != "" && 10*m.Shared >= 9*m.SizeB {
				classes++
			}
		}
		if got.Compared != 242 || classes < least || got.NMI < 0.9 {
			t.Errorf("resolution %s finds %d classes: %+v", resolution, classes, got)
		}
	}
}

// message is a row of CollegeMsg, read without our codec.
type message struct {
	pair   [2]string
	second int64
}

func readMessages(t *testing.T, path string) (messages []message) {
	file, err := os.Open(path)
	must(t, err)
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	must(t, err)
	text, err := io.ReadAll(unpacked)
	must(t, err)
	for line := range strings.Lines(string(text)) {
		var u, v string
		var second int64
		_, err := fmt.Sscan(line, &u, &v, &second)
		must(t, err)
		messages = append(messages, message{[2]string{u, v}, second})
	}
	return messages
}

func TestCollegeMsgHoldsTheLastFourteenDaysAtEveryStep(t *testing.T) {
	t.Parallel()
	const ttl = 14 * 24 * 60 * 60
	path := publicFile(t, "collegemsg/CollegeMsg.txt.gz")
	messages := readMessages(t, path)
	files, err := codec.Open([]string{path}, nil, codec.Options{})
	must(t, err)
	defer files.Close()
	engine, err := library.New(library.Options{TTL: ttl * time.Second})
	must(t, err)

	// The twin counts each pair's messages in the window, in a table by the numbers of its ends.
	const users = 1900
	inWindow, pairs, oldest := make([]int32, users*users), 0, 0
	number := func(user string) (n int) {
		for i := range len(user) {
			n = 10*n + int(user[i]-'0')
		}
		return n
	}
	cell := func(pair [2]string) *int32 {
		u, v := number(pair[0]), number(pair[1])
		return &inWindow[min(u, v)*users+max(u, v)]
	}
	for step, m := range messages {
		if *cell(m.pair)++; *cell(m.pair) == 1 {
			pairs++
		}
		for ; messages[oldest].second+ttl <= m.second; oldest++ {
			if *cell(messages[oldest].pair)--; *cell(messages[oldest].pair) == 0 {
				pairs--
			}
		}
		record, err := files.Read(nil)
		must(t, err)
		_, err = engine.Apply(record.Events...)
		must(t, err)
		held := 0
		for pair := range engine.Edges("") {
			if held++; *cell(pair) == 0 {
				t.Fatalf("step %d still has the edge %v", step+1, pair)
			}
		}
		if held != pairs {
			t.Fatalf("step %d has %d edges, and the twin %d", step+1, held, pairs)
		}
	}
	replay := start(t, nil, "replay", path, "--ttl", "14d", "--final").succeeds()
	replay.says(fmt.Sprintf("in 59,835 steps: %d nodes, %d edges", engine.Stats().Nodes, pairs))
}
