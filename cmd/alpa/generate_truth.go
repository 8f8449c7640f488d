package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/codec"
)

// truthWriter writes what a generator plants as replay would print it.
// An event is written at its last step, when its outcome is known.
type truthWriter struct {
	file      *os.File
	out       *bufio.Writer // keeps its first error for close
	community map[string]int64
	size      map[int64]int
	unfolding []unfolding
	seq       int64
}

type unfolding struct {
	generate.Planted
	from []alpa.Size
}

func createTruth(path string) (*truthWriter, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("--truth: %w: name a file in a folder that you may write to", err)
	}
	return &truthWriter{file: file, out: bufio.NewWriter(file), community: map[string]int64{}, size: map[int64]int{}}, nil
}

func (w *truthWriter) write(step generate.Step) {
	for _, p := range step.Planted {
		w.unfolding = append(w.unfolding, unfolding{p, w.communitiesOf(p.Members)})
	}
	for _, m := range step.Memberships {
		w.size[m.Previous]--
		w.size[m.Community]++
		w.community[m.Node] = m.Community
	}
	head := &alpa.Step{Number: step.Number}
	w.unfolding = slices.DeleteFunc(w.unfolding, func(u unfolding) bool {
		if u.Last == step.Number {
			w.writeEvent(head, u)
		}
		return u.Last == step.Number
	})
	for _, m := range step.Memberships {
		_, _ = w.out.Write(append(codec.AppendMembership(w.out.AvailableBuffer(), head, m), '\n'))
	}
}

// communitiesOf lists the communities that the nodes are in, the largest first.
func (w *truthWriter) communitiesOf(nodes []string) []alpa.Size {
	found := map[int64]alpa.Size{}
	for _, node := range nodes {
		if id := w.community[node]; id != 0 {
			found[id] = alpa.Size{Community: id, Size: w.size[id]}
		}
	}
	return slices.SortedFunc(maps.Values(found), func(a, b alpa.Size) int {
		return cmp.Or(b.Size-a.Size, cmp.Compare(a.Community, b.Community))
	})
}

func (w *truthWriter) writeEvent(head *alpa.Step, u unfolding) {
	w.seq++
	c := alpa.Change{Type: u.Type, From: u.from, Into: w.communitiesOf(u.Members), Seq: w.seq}
	if c.Type == alpa.Grow || c.Type == alpa.Shrink {
		// The community that gave or took the nodes has an event of its own.
		c.From, c.Into = alsoIn(c.From, c.Into), alsoIn(c.Into, c.From)
	}
	if involved := slices.Concat(c.Into, c.From); len(involved) > 0 {
		c.Community = involved[0].Community
	}
	line := codec.AppendChange(nil, head, &c)
	members, _ := json.Marshal(u.Members) // strings cannot fail
	_, _ = fmt.Fprintf(w.out, `%s,"first_step":%d,"members":%s}`+"\n", line[:len(line)-1], u.First, members)
}

func alsoIn(these, those []alpa.Size) []alpa.Size {
	return slices.DeleteFunc(slices.Clone(these), func(a alpa.Size) bool {
		return !slices.ContainsFunc(those, func(b alpa.Size) bool { return a.Community == b.Community })
	})
}

// close ends the events that the stream's last step has cut short.
func (w *truthWriter) close(last int64) error {
	for _, u := range w.unfolding {
		w.writeEvent(&alpa.Step{Number: last}, u)
	}
	if err := cmp.Or(w.out.Flush(), w.file.Close()); err != nil {
		return fmt.Errorf("--truth: %w: check the disk's free space", err)
	}
	return nil
}
