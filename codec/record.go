package codec

import (
	"strconv"

	"example.com/alpa/alpa"
)

// AppendRecord writes valid events as JSON that [Decoder.Decode] reads back to
// the same record. Defaults are left out, as are fields that an op does not use.
// The caller keeps the record within [MaxRecordBytes] and [MaxRecordEvents].
func AppendRecord(dst []byte, r Record) []byte {
	switch {
	case len(r.Events) == 0 && r.More:
		return append(dst, `{"more":true}`...)
	case len(r.Events) == 1:
		return appendEvent(dst, &r.Events[0], r.More)
	}
	dst = append(dst, '[')
	for i := range r.Events {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendEvent(dst, &r.Events[i], r.More && i == 0)
	}
	return append(dst, ']')
}

func appendEvent(dst []byte, e *alpa.Event, more bool) []byte {
	start := len(dst)
	if e.Op != alpa.AddEdge {
		dst = appendUnlessEmpty(dst, `,"op":`, opNames[e.Op])
	}
	switch e.Op {
	case alpa.AddEdge, alpa.RemoveEdge:
		dst = appendUnlessEmpty(dst, `,"source":`, e.Source)
		dst = appendUnlessEmpty(dst, `,"target":`, e.Target)
		dst = appendUnlessEmpty(dst, `,"id":`, e.ID)
	case alpa.AddNode, alpa.RemoveNode:
		dst = appendUnlessEmpty(dst, `,"node":`, e.Source)
	case alpa.Tick:
	}
	if e.Op == alpa.AddEdge && e.Weight != 1 {
		dst = strconv.AppendFloat(append(dst, `,"weight":`...), e.Weight, 'g', -1, 64)
	}
	dst = appendUnlessEmpty(dst, `,"graph":`, e.Graph)
	dst = appendTime(dst, e.Time)
	if more {
		dst = append(dst, `,"more":true`...)
	}
	if len(dst) == start {
		return append(dst, "{}"...)
	}
	dst[start] = '{' // in place of the first comma
	return append(dst, '}')
}
