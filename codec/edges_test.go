package codec

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestSavedFormsGiveTheSameEvents(t *testing.T) {
	const clean, want = "source,target,weight\nJosé,bob,2.5\nbob,cy,1\n", "+José|bob*2.5; +bob|cy"
	encode := func(e encoding.Encoding) string {
		s, err := e.NewEncoder().String(clean)
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	cases := []fileCase{
		{name: "clean", text: clean, says: "columns: source, target, weight"},
		{name: "byte-order mark", text: byteOrderMark + clean},
		{name: "UTF-16", text: encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)), says: "UTF-16"},
		{name: "UTF-16 without a mark", text: encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM))},
		{name: "Windows-1252", text: encode(charmap.Windows1252), says: "Windows-1252"},
		{name: "gzip", text: gzipped(clean[:25]) + gzipped(clean[25:])},
		{name: "CRLF", text: strings.ReplaceAll(clean, "\n", "\r\n")},
		{name: "CR", text: strings.ReplaceAll(clean, "\n", "\r")},
		{name: "no last line end", text: strings.TrimSpace(clean)},
		{name: "tabs", text: strings.ReplaceAll(clean, ",", "\t")},
		{name: "bars", text: strings.ReplaceAll(clean, ",", "|")},
		{name: "spaces", text: strings.ReplaceAll(clean, ",", "   ")},
		{name: "padding", text: strings.ReplaceAll(clean, ",", " ,\u00A0")},
		{name: "semicolons", text: "sep=;\nFROM;To;Weight\nJosé;bob;2,5\nbob;cy;\n", says: "decimal commas"},
		{name: "quotes", text: `"Weight","Source","Target"` + "\n" + `"2,5", "José" ,"bob"` + "\n" + `"1","bob","cy"`},
		{name: "title and blank rows", text: "Calls from Ann to Bob\n,,\n" + clean + "\n,,\n", says: "title"},
		{name: "comments", text: "% one\n# two\nJosé bob 2.5 # three\n% four\nbob cy 1\n"},
		{name: "joined files", text: "source,target,weight\nJosé,bob,2.5\n\uFEFFsource,target,weight\nbob,cy,1\n"},
		{name: "Gephi", text: "Source,Target,Type,Weight,Label\nJosé,bob,Undirected,2.5,\"two\nlines\"\nbob,cy,Undirected,1,\n"},
		{name: "unknown heading", text: "payer,payee,weight\nJosé,bob,2.5\nbob,cy,1\n", says: `heading "payer,payee,weight"`},
		{name: "spaces and decimal commas", text: "José bob 2,5\nbob cy 1,0\n"},
		{name: "fields", text: "Amount,Payee,Payer\n2.5,bob,José\n1,cy,bob\n", options: Options{Fields: map[string]string{"source": "payer", "target": "payee", "weight": "amount"}}},
		{name: "columns", text: "x,2.5,José,bob,y\nx,1,bob,cy\n", options: Options{Columns: []string{"-", "weight", "source", "target"}}},
		{name: "columns over a heading", text: "a,b,c\nJosé,bob,2.5\nbob,cy,1\n", options: Options{Columns: []string{"source", "target", "weight"}}},
	}
	for i := range cases {
		cases[i].want = want
	}
	runFileCases(t, cases)
}

func TestColumns(t *testing.T) {
	const at = "@2026-01-05T10:00:00Z"
	runFileCases(t, []fileCase{
		{name: "two", text: "1 2\n007 3\n", want: "+1|2; +007|3", says: "--columns"},
		{name: "weight", text: "1,2,20\n", want: "+1|2*20", says: "source, target, weight"},
		{name: "some weights", text: "1 2\n2 3\n3 4 2\n", want: "+1|2; +2|3; +3|4*2"},
		{name: "seconds", text: "1 2 1767607200\n", want: "+1|2" + at, says: "source, target, time"},
		{name: "date with a space", text: "1 2 2026-01-05 10:00:00\n", want: "+1|2" + at},
		{name: "four, with spaces and a tab", text: "1 2\t3 20\n", want: "+1|2*3@1970-01-01T00:00:20Z", says: "seconds since 1970"},
		{name: "time before weight", text: "1,2,1767607200,3\n", want: "+1|2*3" + at},
		{name: "date first", text: "2026-01-05T10:00:00Z,a,b\n", want: "+a|b" + at},
		{name: "large ids", text: "1767607200 1767607201 2\n", want: "+1767607200|1767607201*2"},
		{name: "names with spaces", text: "New York\tSan Jose, CA\n", want: "+New York|San Jose, CA"},
		{name: "quote in a name", text: `"a ""b"", c",5'2"`, want: `+a "b", c|5'2"`},
		{name: "heading in a comment", text: "# source target time\n1 2 20\n", want: "+1|2@1970-01-01T00:00:20Z"},
		{name: "ops", text: "op,source,target,id,graph\n+,a,b,e,g\nREMOVE_EDGE,,,e,g\nadd_node,c\n-,c\ntick\n", want: "+a|b#e/g; -|#e/g; +c; -c; tick"},
		{name: "signs under a heading", text: "op source target\n+ a b\n- a b\n", want: "+a|b; -a|b"},
		{name: "hashtags", text: "a,b\n#go,#rust\n\"#go\",c\n", want: "+a|b; +#go|c", says: "quote names"},
		{name: "float ids", text: "1,2.0\n", want: "+1|2.0", says: "7.0 and 7"},
		{name: "only a heading", text: "source,target\n", says: "no events"},

		{name: "five", text: "20 1 2 3B 3B\n", want: "fatal", says: "--columns"},
		{name: "prose", text: "this is prose\n", want: "fatal", says: "--columns"},
		{name: "times or ids first", text: "1767607200 1 2\n", want: "fatal", says: "--columns"},
		{name: "one", text: "a\nb\n", want: "fatal", says: "two columns"},
		{name: "unknown ends", text: "payer,payee,amount\na,b,1\n", want: "fatal", says: "--field source="},
		{name: "missing field", text: "a,b\nc,d\n", want: "fatal", says: `"payer"`, options: Options{Fields: map[string]string{"source": "payer"}}},
	})
}

func TestBadRowsCostOnlyThemselves(t *testing.T) {
	runFileCases(t, []fileCase{
		{name: "one end", text: "# c\r\n1 2\r\n\r\n3\r\n4 5\r\n", want: "+1|2; !4; +4|5", says: "f:4: an edge needs both"},
		{name: "first weight", text: "a b heavy\nb c 1\nc d 2\n", want: "!1; +b|c; +c|d*2"},
		{name: "negative", text: "1,2,-1\n2,3,1\n", want: "!1; +2|3", says: "negative"},
		{name: "unquoted comma", text: "source,target\nLee, Bob,ann\na,b\n", want: "!2; +a|b", says: "quote cells"},
		{name: "stray quote", text: "source,target\n\"a,b\nc,d\n\"e\",f\n", want: "!2; +c|d; +e|f", says: "not closed"},
		{name: "damaged UTF-8", text: "é,b\n\xe9,c\n", want: "+é|b; !2", says: "not UTF-8"},
		{name: "JSON", text: "1,2\n2,3\n3,4\n{\"a\":1,\"b\":2}\n", want: "+1|2; +2|3; +3|4; !4"},
	})
}

func TestGroupedWeights(t *testing.T) {
	runFileCases(t, []fileCase{
		{name: "unknown mark", text: "a\tb\t1,234\n", want: "!1", says: "thousands"},
		{name: "points elsewhere", text: "a\tb\t1,234\na\tb\t0.5\n", want: "+a|b*1234; +a|b*0.5"},
		{name: "semicolons", text: "a;b;1,234\n", want: "+a|b*1.234"},
		{name: "commas elsewhere", text: "a;b;1.234\na;b;0,5\n", want: "!1; +a|b*0.5"},
		{name: "both marks", text: "a;b;1.234,5\na;b;1,234.5\na;b;1 234,5\n", want: "+a|b*1234.5; +a|b*1234.5; +a|b*1234.5"},
	})
}
