package codec

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"

	"example.com/alpa/alpa"
)

const graphMLOpening = xml.Header + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="label" for="node" attr.name="label" attr.type="string"/>
<key id="community" for="node" attr.name="community" attr.type="long"/>
<key id="graph" for="node" attr.name="graph" attr.type="string"/>
<key id="weight" for="edge" attr.name="weight" attr.type="double"/>
<graph edgedefault="undirected">
`

// WriteGraphML writes the named graphs of an engine, with each node's community
// or 0 for none. They share one graph element, since most tools read only the first.
func WriteGraphML(to io.Writer, engine *alpa.Engine, graphs []string) error {
	w := bufio.NewWriterSize(to, blockBytes) // it keeps its first error for Flush
	_, _ = w.WriteString(graphMLOpening)
	for _, graph := range graphs {
		var graphData string
		if graph != "" {
			graphData = `<data key="graph">` + escapeXML(graph) + `</data>`
		}
		for node, community := range engine.Memberships(graph) {
			_, _ = fmt.Fprintf(w, `<node id="%s"><data key="label">%s</data><data key="community">%d</data>%s</node>`+"\n",
				graphMLID(graph, node), escapeXML(node), community, graphData)
		}
	}
	for _, graph := range graphs {
		for ends, weight := range engine.Edges(graph) {
			// The engine holds weights in 32 bits; more digits would be noise.
			_, _ = fmt.Fprintf(w, `<edge source="%s" target="%s"><data key="weight">%s</data></edge>`+"\n",
				graphMLID(graph, ends[0]), graphMLID(graph, ends[1]), strconv.FormatFloat(weight, 'g', -1, 32))
		}
	}
	_, _ = w.WriteString("</graph>\n</graphml>\n")
	return w.Flush()
}

// graphMLID is the node's name, unless that would not be unique in the document.
func graphMLID(graph, node string) string {
	const opening = `{"graph":`
	outsideXML := func(r rune) bool { return r < ' ' || r == 0xFFFE || r == 0xFFFF }
	if graph != "" || strings.HasPrefix(node, opening) || strings.ContainsFunc(node, outsideXML) {
		node = fmt.Sprintf(`%s%q,"node":%q}`, opening, graph, node)
	}
	return escapeXML(node)
}

// escapeXML replaces the characters that XML cannot hold with U+FFFD.
func escapeXML(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text))
	return escaped.String()
}
