package codec

import (
	"strings"
	"testing"
)

func TestArrays(t *testing.T) {
	byElement, padding := Options{Format: "array"}, strings.Repeat(" ", longArrayBytes)
	const other = `{"source":"e","target":"f","graph":"g"}`
	runFileCases(t, []fileCase{
		{name: "short", text: "[" + ab + "," + cd + "]", want: "+a|b +c|d", says: "--format array"},
		{name: "long", text: "[" + ab + "," + padding + cd + "," + ab + "]\n" + cd, want: "+a|b ...; +c|d ...; +a|b; +c|d"},
		{name: "long, with a bad end", text: "[" + ab + "," + padding + cd + ",\n{}]", want: "+a|b ...; !2; +c|d", says: "--format array"},
		{name: "long, in two graphs", text: "[" + other + "," + padding + ab + "," + cd + "]", want: "+a|b ...; +e|f/g +c|d"},
		{name: "long, cut short", text: "[" + ab + "," + padding + cd + `,{"sou`, want: "+a|b ...; fatal", says: "ends before"},
		{name: "by element", text: byteOrderMark + lines("[", ab+",", `{"source":"],\"{",`, `"target":1},`, "7,", cd+",", "]", "[]"), want: `+a|b; +],"{|1; !5; +c|d`, options: byElement},
		{name: "no array", text: ab, want: "fatal", says: "leave out --format array", options: byElement},
	})
}
