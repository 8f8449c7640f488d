package codec

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func withField(field, name string) Options { return Options{Fields: map[string]string{field: name}} }

const (
	gmlSample = `Creator "José"
graph
[
  # a comment
  node [ id 1 label "José &amp; [Co]" graphics [ id 9 ] ]
  node [ id 2 label "bob" ]
  edge [ source 1 target 2 value 2.5 ]
]
`
	graphMLSample = `<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="node" attr.name="label"/><key id="d1" for="edge" attr.name="Weight"/>
<graph edgedefault="directed">
<node id="1"><data key="d0">José &amp; [Co]</data></node>
<node id="2"><data key="d0"><![CDATA[bob]]></data></node>
<edge id="0" source="1" target="2"><data key="d1"> 2.5 </data></edge>
</graph></graphml>
`
	pajekSample  = "% a comment\n*Network n\n*Vertices 2\n1 \"José & [Co]\" 0.1 0.2\n2 bob\n*Arcs\n1 2 2.5 c Blue\n"
	matrixSample = "%%MatrixMarket matrix coordinate real general\n% c\n3 3 2\n1 2 2.5\n3 1 1e0\n"
	gephiSample  = `{"an":{"A":{"size":2},"B":{}}} // two nodes
{"t":1767607200,"ae":{"AB":{"source":"A","target":"B","weight":2}}}
{"cn":{"A":{"size":3}}}
{"ce":{"AB":{"weight":3}}}
{"de":{"AB":{}}}
{"dn":{"filter":"ALL"}}
`
)

func TestSavedFormsOfDocumentsGiveTheSameEvents(t *testing.T) {
	var cases []fileCase
	for format, clean := range map[string]string{"GML": gmlSample, "GraphML": graphMLSample, "Pajek": pajekSample} {
		legacy, _ := charmap.Windows1252.NewEncoder().String(clean)
		wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.Replace(clean, "?>", ` encoding="UTF-16"?>`, 1))
		for form, text := range map[string]string{
			"clean": clean, "gzip": gzipped(clean), "mark": byteOrderMark + clean, "UTF-16": wide, "Windows-1252": legacy,
			"CR": strings.ReplaceAll(clean, "\n", "\r"), "padded": "\n " + strings.ReplaceAll(strings.TrimSpace(clean), "\n", " \r\n\t"),
		} {
			cases = append(cases, fileCase{format + " " + form, text, "+José & [Co]; +bob; +José & [Co]|bob*2.5", "read as " + format, withField("node", "label")})
		}
		cases = append(cases, fileCase{name: format + " by id", text: clean, want: "+1; +2; +1|2*2.5", says: "--field node=label"})
	}
	runFileCases(t, cases)
}

func TestGML(t *testing.T) {
	graph := func(text string) string { return "graph [\n" + text + "\n]" }
	runFileCases(t, []fileCase{
		{name: "one line", text: `graph[node[id "a"]edge[target b source "a"]]`, want: "+a; +a|b"},
		{name: "weight before value", text: graph("edge [ source 1 target 2 weight 3 value 4 ]"), want: "+1|2*3"},
		{name: "value as text", text: graph(`edge [ source 1 target 2 value "friend" date "spring" id 0 ]`), want: "+1|2"},
		{name: "named time", text: graph(`edge [ source 1 target 2 date "2026-01-05" ]`), want: "+1|2@2026-01-05T00:00:00Z", options: withField("time", "date")},
		{name: "missing attribute", text: graph("edge [ source 1 target 2 ]"), want: "+1|2", says: `attribute "sum"`, options: withField("weight", "sum")},
		{name: "bad elements", text: graph("node [ ]\nedge [ source 1 ]\nedge [\nsource 1 target 2 weight x ]\nnode [ id 3 ]"), want: "!2; !3; !4; +3"},
		{name: "equal labels", text: graph(`node [ id 1 label "a" ] node [ id 2 label "a" ]`), want: "+a; fatal", says: "both be named", options: withField("node", "label")},
		{name: "unlisted node", text: graph("edge [ source 1 target 2 ]"), want: "!2", says: "list it first", options: withField("node", "label")},
		{name: "two graphs", text: graph("node [ id 1 ]") + graph("node [ id 2 ]"), want: "+1; +2", says: "several graphs"},
		{name: "cut short", text: "graph [\nnode [ id 1 ]\nnode [ id", want: "+1; fatal", says: "ends before"},
		{name: "no value", text: graph("node [ id ]"), want: "fatal", says: `f:2: broken GML: the key "id"`},
		{name: "not GML", text: "1 2\n", want: "fatal", says: "graph [", options: Options{Format: "gml"}},
		{name: "other keys first", text: "Version 1\nAuthor \"a b\"\ngraph\n[ node [ id 1 ] ]", want: "+1"},
		{name: "a title", text: "Graph\nsource,target\na,b\n", want: "+a|b"},
	})
}

func TestGraphML(t *testing.T) {
	graph := func(keys, text string) string {
		return "<graphml>" + keys + "<graph>\n" + text + "\n</graph></graphml>"
	}
	const edge = `<edge source="a" target="b"/>`
	cyrillic, _ := charmap.Windows1251.NewEncoder().String(`<?xml version="1.0" encoding="windows-1251"?>` + graph("", `<node id="Яна"/>`))
	runFileCases(t, []fileCase{
		{name: "default", text: graph(`<key id="w" for="edge" attr.name="weight"><default>2</default></key>`, edge+`<edge source="b" target="c"><data key="w">3</data></edge>`), want: "+a|b*2; +b|c*3"},
		{name: "weight of nodes", text: graph(`<key id="w" for="node" attr.name="weight"><default>2</default></key>`, edge), want: "+a|b"},
		{name: "ids", text: graph("", `<edge id="e" source="a" target="b"/>`), want: "+a|b#e", options: withField("id", "id")},
		{name: "nested", text: graph("", `<node id="a"><port name="p"/><graph><node id="b"/></graph></node>`+edge), want: "+a; +b; +a|b"},
		{name: "yEd", text: graph(`<key id="d" for="node" yfiles.type="nodegraphics"/>`, `<node id="n0"><data key="d"><y:S> <y:NodeLabel>ann<y:M/></y:NodeLabel></y:S></data></node>`), want: "+ann", options: withField("node", "label")},
		{name: "declared encoding", text: cyrillic, want: "+Яна"},
		{name: "bad elements", text: graph("", "<node/>\n<hyperedge><endpoint node=\"a\"/></hyperedge>\n"+edge), want: "!2; !3; +a|b", says: "hyperedge"},
		{name: "cut short", text: "<graphml><graph>" + edge + "\n<edge sou", want: "+a|b; fatal", says: "broken XML"},
		{name: "own entities", text: `<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>` + graph("", `<node id="&b;"/>`), want: "fatal", says: "f:2: broken XML (invalid character entity &b;)"},
	})
}

func TestPajek(t *testing.T) {
	runFileCases(t, []fileCase{
		{name: "edges", text: "*vertices 3\n*EDGES :1 \"r\"\n1 2 c Red\n02 3 2 [1-5]\n1: 3 1\n", want: "+1|2; +2|3*2; +3|1", says: "left out"},
		{name: "lists", text: "*Vertices 4\n*Edgeslist\n1 2 3\n4\n", want: "+1|2 +1|3; +4|4"},
		{name: "matrix", text: "*Vertices 3\n*Matrix\n0 2 0\n0 0 0\n1\n1 0\n", want: "+1|2*2; +3|1; +3|2"},
		{name: "two modes", text: "*Vertices 3 1\n*Matrix\n1 2\n", want: "+1|2 +1|3*2"},
		{name: "bad cell", text: "*Vertices 2\n*Matrix\nx 1\n1 0\n", want: "!3; +2|1"},
		{name: "project", text: "*Network a\n*Vertices 2\n*Arcs\n1 2\n*Partition p\n*Vertices 2\n1\n1\n*Network b\n*Vertices 2\n*Arcs\n2 1\n", want: "+1|2", says: "only the first"},
		{name: "bad lines", text: "*Vertices 2\n*Edges\n1\n1 3\n1 a\n1 2 x\n2 1\n*Other\n1 2\n", want: "!3; !4; !5; !6; +2|1; !8"},
		{name: "equal labels", text: "*Vertices 2\n1 a\n2 a\n", want: "+a; fatal", says: "f:3: nodes", options: withField("node", "label")},
		{name: "vast", text: "*Vertices 999999999\n"},
	})
}

func TestMatrixMarket(t *testing.T) {
	const banner = "%%MatrixMarket matrix "
	runFileCases(t, []fileCase{
		{name: "sparse", text: matrixSample, want: "+1|2*2.5; +3|1"},
		{name: "not square", text: "%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 1\n", want: "+row:1|column:1", says: "not square"},
		{name: "dense", text: banner + "array real general\n2 2\n0\n3\n4\n0\n", want: "+2|1*3; +1|2*4"},
		{name: "dense half", text: banner + "array real symmetric\n3 3\n0\n2\n0\n0\n3\n0\n", want: "+2|1*2; +3|2*3"},
		{name: "below the diagonal", text: banner + "array real skew-symmetric\n3 3\n2\n0\n3\n", want: "+2|1*2; +3|2*3"},
		{name: "bad entries", text: banner + "coordinate real general\n2 2 3\n1 3\na b\n1 2\n", want: "!3; !4; +1|2"},
		{name: "cut short", text: strings.TrimSuffix(matrixSample, "3 1 1e0\n"), want: "+1|2*2.5; !4", says: "announces 2 entries and has 1"},
		{name: "no size", text: banner + "coordinate pattern general\n1 2\n", want: "fatal", says: "--format edges"},
		{name: "complex", text: banner + "coordinate complex general\n1 1 0\n", want: "fatal", says: "magnitudes"},
	})
}

func TestKONECT(t *testing.T) {
	runFileCases(t, []fileCase{
		{name: "large weights", text: "% sym posweighted\n% 1 2 2\n1 2 1767607200\n", want: "+1|2*1.7676072e+09", says: "KONECT"},
		{name: "bipartite", text: "% bip unweighted\n1 1\n1 2 \n", want: "+left:1|right:1; +left:1|right:2", says: "bipartite"},
		{name: "dynamic", text: "% asym dynamic\n1 2 +1 1767607200\n1 2 -1 1767607200\n", want: "+1|2@2026-01-05T10:00:00Z; -1|2@2026-01-05T10:00:00Z"},
	})
}

func TestGephi(t *testing.T) {
	const edge = `{"ae":{"e":{"source":1,"target":2}}}`
	runFileCases(t, []fileCase{
		{name: "events", text: gephiSample, want: "+A +B; +A|B*2@2026-01-05T10:00:00Z#AB; -|#AB +A|B*3#AB; -|#AB; -A -B"},
		{name: "indented", text: lines("{", ` "an": {`, `  "A": {}`, " }", "}", edge), want: "+A; +1|2#e"},
		{name: "change of a deleted edge", text: lines(edge, `{"dn":{"1":{}}}`, `{"an":{"1":{}}}`, `{"ce":{"e":{"weight":2}}}`), want: "+1|2#e; -1; +1; !4"},
		{name: "bad events", text: lines(edge, ab, `{"ae":{"f":{"source":1}}}`, `{"an":3}`, `{"an":{"A":{}}} x`, `{"de":{"filter":"ALL"}}`), want: "+1|2#e; !2; !3; !4; !5; -|#e"},
		{name: "a key of that name", text: `{"de":{"name":"x"},"source":"a","target":"b"}`, want: "+a|b"},
		{name: "table without targets", text: "Source,Type,Weight\nann,Undirected,1\n", want: "fatal", says: "--field"},
		{name: "table of nodes", text: "Id,Label,Class\n0,ann,x\n1,bob,y\n", want: "fatal", says: "table of nodes"},
	})
}

func TestDatesAndDoubts(t *testing.T) {
	const april, march = "+a|b@2024-04-03T00:00:00Z", "+a|b@2024-03-04T00:00:00Z"
	runFileCases(t, []fileCase{
		{name: "open", text: "a,b,03/04/2024\n", want: "fatal", says: "--dates day-first"},
		{name: "day first", text: "a,b,03/04/2024\na,b,3-4-24\na,b,4/25/2024\n", want: april + "; " + april + "; !3", says: "is not day-first", options: Options{Dates: "day-first"}},
		{name: "month first", text: "a,b,03/04/2024\na,b,03.04.2024\na,b,2024/03/04\n", want: march + "; " + march + "; " + march, options: Options{Dates: "month-first"}},
		{name: "shown", text: "a,b,03/04/2024\na,b,13/04/2024\n", want: april + "; +a|b@2024-04-13T00:00:00Z", says: "dates are day-first"},
		{name: "shown both ways", text: "a,b,03/04/2024\na,b,13/04/2024\na,b,04/13/2024\n", want: "fatal", says: "--dates"},
		{name: "last century", text: "a,b,1/2/99\n", want: "+a|b@1999-01-02T00:00:00Z", options: Options{Dates: "month-first"}},
		{name: "JSON", text: `{"source":"a","target":"b","time":"03/04/2024"}`, want: april, options: Options{Dates: "day-first"}},
		{name: "weight or time", text: "1 2 20\n", want: "+1|2*20", says: "--columns source,target,time"},
		{name: "time or weight", text: "1 2 1767607200\n", want: "+1|2@2026-01-05T10:00:00Z", says: "--columns source,target,weight"},
		{name: "zero", text: "a b -2\na b -Inf\n", want: "+a|b*0; !2", options: Options{NegativeWeights: "zero"}},
		{name: "absolute", text: "a b -2\n", want: "+a|b*2", options: Options{NegativeWeights: "absolute"}},
	})
}
