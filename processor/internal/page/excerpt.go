package page

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// mostOpened bounds the time to write a report, since each community's lineage takes a pass over the history.
const mostOpened = 300

// excerpt is what a report keeps of one graph. web/js/report.js reads it.
type excerpt struct {
	Graph       string            `json:"graph"`
	Stats       json.RawMessage   `json:"stats"`
	Map         json.RawMessage   `json:"map"`
	Timeline    json.RawMessage   `json:"timeline"`
	Events      []json.RawMessage `json:"events"`
	Communities []json.RawMessage `json:"communities"`
	Opened      []json.RawMessage `json:"opened"`
	Nodes       []json.RawMessage `json:"nodes"`
	Ties        []json.RawMessage `json:"ties"`
	Omissions   string            `json:"omissions"`

	client client
	totals struct{ Seq, Nodes, Communities int }
	drawn  map[string]member // the nodes in the opened communities' graphs
	limits []string
}

type member struct {
	Node      string
	Community *int64
	Degree    int
	Weight    float64
}

// allowance is a list that takes items until its bytes are spent.
type allowance struct {
	items []json.RawMessage
	left  int
}

func newAllowance(bytes int) *allowance { return &allowance{items: []json.RawMessage{}, left: bytes} }

func (a *allowance) take(item json.RawMessage) bool {
	if len(item) > a.left {
		return false
	}
	a.items, a.left = append(a.items, item), a.left-len(item)
	return true
}

// newExcerpt spends the budget on the newest events, the largest communities, and nodes.
func newExcerpt(c client, budget int) (*excerpt, error) {
	e := &excerpt{Graph: c.graph, client: c, drawn: map[string]member{}}
	events, communities := newAllowance(budget/8), newAllowance(budget/16)
	var timeline struct {
		Total int
		Bands []struct{}
	}
	err := cmp.Or(
		c.get("stats", nil, &e.Stats),
		json.Unmarshal(e.Stats, &e.totals),
		c.get("map", query{"limit": "200"}, &e.Map),
		c.get("timeline", query{"limit": "128", "columns": "1000"}, &e.Timeline),
		json.Unmarshal(e.Timeline, &timeline),
		each(c, "events", nil, events.take),
		each(c, "communities", query{"sort": "size"}, communities.take),
	)
	if err != nil {
		return nil, err
	}
	e.Events, e.Communities = events.items, communities.items
	if err := cmp.Or(e.open(budget/4), e.listNodes(budget*7/16, budget/8)); err != nil {
		return nil, err
	}
	e.leftOut(len(e.Events), e.totals.Seq, "the last %s of %s events")
	e.leftOut(len(e.Communities), e.totals.Communities, "the %s largest of %s communities")
	e.leftOut(len(timeline.Bands), timeline.Total, "the bands of %s of %s communities")
	e.leftOut(len(e.Opened), e.totals.Communities, "the members of %s of %s communities")
	e.leftOut(len(e.Nodes), e.totals.Nodes, "%s of %s nodes to search")
	e.leftOut(len(e.Ties), e.totals.Nodes, "the ties of %s of %s nodes")
	return e, nil
}

// open adds the details and the members' graph of the largest communities.
func (e *excerpt) open(budget int) error {
	opened := newAllowance(budget)
	for _, summary := range e.Communities[:min(len(e.Communities), mostOpened)] {
		var id struct{ Community int64 }
		if err := json.Unmarshal(summary, &id); err != nil {
			return err
		}
		var details, graph json.RawMessage
		var members struct{ Nodes []member }
		route := fmt.Sprint("communities/", id.Community)
		err := cmp.Or(e.client.get(route, query{"limit": "40"}, &details), e.client.get(route+"/graph", query{"limit": "200"}, &graph), json.Unmarshal(graph, &members))
		if err != nil {
			return err
		}
		if !opened.take(fmt.Appendf(nil, `{"details":%s,"graph":%s}`, details, graph)) {
			break
		}
		for _, m := range members.Nodes {
			e.drawn[m.Node] = m
		}
	}
	e.Opened = opened.items
	return nil
}

// listNodes adds the nodes that search can find, those that are drawn before the others, and the ties of the heaviest.
func (e *excerpt) listNodes(budget, tiesBudget int) error {
	heaviestFirst := func(a, b member) int { return cmp.Or(cmp.Compare(b.Weight, a.Weight), cmp.Compare(a.Node, b.Node)) }
	var listed []member
	list := func(m member) bool {
		if budget -= len(m.row()); budget >= 0 {
			listed = append(listed, m)
		}
		return budget >= 0
	}
	for _, m := range slices.SortedFunc(maps.Values(e.drawn), heaviestFirst) {
		list(m)
	}
	err := each(e.client, "nodes", nil, func(m member) bool {
		_, drawn := e.drawn[m.Node]
		return drawn || list(m)
	})
	if err != nil {
		return err
	}
	slices.SortFunc(listed, func(a, b member) int { return cmp.Compare(a.Node, b.Node) })
	e.Nodes = make([]json.RawMessage, len(listed))
	for i, m := range listed {
		e.Nodes[i] = m.row()
	}

	ties := newAllowance(tiesBudget)
	slices.SortFunc(listed, heaviestFirst)
	for _, m := range listed {
		var answer json.RawMessage
		if err := e.client.get("node", query{"id": m.Node, "limit": "24"}, &answer); err != nil {
			return err
		}
		if !ties.take(answer) {
			break
		}
	}
	e.Ties = ties.items
	return nil
}

func (m member) row() json.RawMessage {
	row, _ := json.Marshal([]any{m.Node, m.Community, m.Degree, m.Weight}) // it came from JSON
	return row
}

// leftOut notes a list that is not whole. The phrase takes the two numbers.
func (e *excerpt) leftOut(kept, total int, phrase string) {
	if english := message.NewPrinter(language.English); kept < total {
		e.limits = append(e.limits, fmt.Sprintf(phrase, english.Sprint(kept), english.Sprint(total)))
	}
}

func (e *excerpt) finish() *excerpt {
	if len(e.limits) > 0 {
		e.Omissions = "To stay small, this report has only " + strings.Join(e.limits, "; ") + "."
	}
	return e
}
