package history

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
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

// page is what one holds.
type page struct {
	position uint64
	offsets  map[int32]int64 // also of partitions whose events have all been dropped, which must not be read again
	events   []*Event
}

// load fills an empty history up to the first page that does not fit, and returns each partition's next offset.
func (p *pages) load() (offsets map[int32]int64, err error) {
	var first uint64
	var noted map[int32]int64
	for stored, failure := range p.disk.Pages() {
		var read page
		if err = failure; err == nil {
			read, err = p.decode(stored.Data)
		}
		if noted == nil {
			first, p.saved = stored.Number, read.position
			p.startAt(read.position)
		}
		if err != nil || read.position != p.saved || len(read.events) == 0 {
			break
		}
		for _, e := range read.events {
			p.add(e)
		}
		noted, p.saved = read.offsets, p.saved+uint64(len(read.events))
	}
	return p.fillOffsets(noted), cmp.Or(err, p.disk.RetainPages(first, endPage(p.saved)))
}

func (h *History) startAt(position uint64) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.dropped = position
}

// fillOffsets takes offsets for the partitions that it has had no event of, and returns all.
func (h *History) fillOffsets(noted map[int32]int64) map[int32]int64 {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	for partition, offset := range noted {
		h.offsets[partition] = cmp.Or(h.offsets[partition], offset)
	}
	return maps.Clone(h.offsets)
}

func endPage(position uint64) uint64 { return (position + pageEvents - 1) / pageEvents }

func (p *pages) save() error {
	offsets := p.fillOffsets(nil) // before the events, so that none is passed over
	kept, end, _ := p.Since(0)
	if end == p.saved {
		return nil
	}
	oldest := end - uint64(len(kept))
	for number := max(p.saved, oldest) / pageEvents; number < endPage(end); number++ {
		from, to := max(number*pageEvents, oldest), min((number+1)*pageEvents, end)
		if err := p.disk.SavePage(store.Page{Number: number, Data: p.encode(page{from, offsets, kept[from-oldest : to-oldest]})}); err != nil {
			return err
		}
		p.saved = to
	}
	return p.disk.RetainPages(oldest/pageEvents, endPage(end))
}

func (p *pages) encode(content page) []byte {
	data := fmt.Appendf(nil, "%x %d", p.topic[:], content.position)
	for _, partition := range slices.Sorted(maps.Keys(content.offsets)) {
		data = fmt.Appendf(data, " %d:%d", partition, content.offsets[partition])
	}
	for _, e := range content.events {
		data = fmt.Appendf(data, "\n%d:%d %s", e.partition, e.offset, e.JSON)
	}
	return data
}

// decode finds no events in a page of another topic, which has since been created again.
func (p *pages) decode(data []byte) (page, error) {
	head, rest, _ := strings.Cut(string(data), "\n")
	fields := strings.Fields(head)
	if len(fields) < 2 || fields[0] != hex.EncodeToString(p.topic[:]) {
		return page{}, nil
	}
	position, err := strconv.ParseUint(fields[1], 10, 62)
	read := page{position: position, offsets: map[int32]int64{}}
	for _, field := range fields[2:] {
		partition, offset, failure := parsePlace(field)
		read.offsets[partition], err = offset, cmp.Or(err, failure)
	}
	for line := range strings.Lines(rest) {
		place, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		partition, offset, errPlace := parsePlace(place)
		e, errValue := parse(value, partition, offset)
		read.events, err = append(read.events, e), cmp.Or(err, errPlace, errValue)
	}
	if err != nil {
		return page{}, fmt.Errorf("a page of the history is %w: %w", store.ErrDamaged, err)
	}
	return read, nil
}

func parsePlace(text string) (partition int32, offset int64, err error) {
	first, second, _ := strings.Cut(text, ":")
	index, errPartition := strconv.ParseInt(first, 10, 32)
	offset, err = strconv.ParseInt(second, 10, 64)
	return int32(index), offset, cmp.Or(errPartition, err)
}
