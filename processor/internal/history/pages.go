package history

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/store"
)

// pageEvents is small, since the last page is written again as it fills.
const pageEvents = 256

// pages keeps a history in Badger, where it outlasts the topic's retention. docs/storage.md describes the bytes.
type pages struct {
	*History
	disk  *store.Store
	topic broker.TopicID
	saved uint64 // the position up to which the disk has it
}

// load fills an empty history up to the first page that does not fit, and returns each partition's next offset.
func (p *pages) load() (offsets map[int32]int64, err error) {
	offsets = map[int32]int64{}
	var first uint64
	for page, failure := range p.disk.Pages() {
		var position uint64
		var events []*Event
		if err = failure; err == nil {
			position, events, err = p.decode(page.Data)
		}
		if len(offsets) == 0 {
			first, p.saved = page.Number, position
			p.startAt(position)
		}
		if err != nil || position != p.saved || len(events) == 0 {
			break
		}
		for _, e := range events {
			p.add(e)
			offsets[e.partition] = e.offset + 1
		}
		p.saved += uint64(len(events))
	}
	return offsets, cmp.Or(err, p.disk.RetainPages(first, endPage(p.saved)))
}

func (h *History) startAt(position uint64) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.dropped = position
}

func endPage(position uint64) uint64 { return (position + pageEvents - 1) / pageEvents }

func (p *pages) save() error {
	kept, end, _ := p.Since(0)
	if end == p.saved {
		return nil
	}
	oldest := end - uint64(len(kept))
	for number := max(p.saved, oldest) / pageEvents; number < endPage(end); number++ {
		from, to := max(number*pageEvents, oldest), min((number+1)*pageEvents, end)
		if err := p.disk.SavePage(store.Page{Number: number, Data: p.encode(from, kept[from-oldest:to-oldest])}); err != nil {
			return err
		}
		p.saved = to
	}
	return p.disk.RetainPages(oldest/pageEvents, endPage(end))
}

func (p *pages) encode(position uint64, events []*Event) []byte {
	data := fmt.Appendf(nil, "%x %d\n", p.topic[:], position)
	for _, e := range events {
		data = fmt.Appendf(data, "%d %d %s\n", e.partition, e.offset, e.JSON)
	}
	return data
}

// decode finds no events in a page of another topic, which has since been created again.
func (p *pages) decode(data []byte) (position uint64, events []*Event, err error) {
	head, rest, _ := bytes.Cut(data, []byte("\n"))
	number, ours := strings.CutPrefix(string(head), fmt.Sprintf("%x ", p.topic[:]))
	if !ours {
		return 0, nil, nil
	}
	if position, err = strconv.ParseUint(number, 10, 62); err != nil {
		return 0, nil, fmt.Errorf("a page of the history is %w: %w", store.ErrDamaged, err)
	}
	for line := range strings.Lines(string(rest)) {
		first, line, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		second, value, _ := strings.Cut(line, " ")
		partition, errPartition := strconv.ParseInt(first, 10, 32)
		offset, errOffset := strconv.ParseInt(second, 10, 64)
		e, err := parse(value, int32(partition), offset)
		if err := cmp.Or(errPartition, errOffset, err); err != nil {
			return 0, nil, fmt.Errorf("a page of the history is %w: %w", store.ErrDamaged, err)
		}
		events = append(events, e)
	}
	return position, events, nil
}
