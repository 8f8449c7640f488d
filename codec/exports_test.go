package codec

import "testing"

func TestExportsOfOtherTools(t *testing.T) {
	runFileCases(t, []fileCase{
		{name: "NetworkX", text: "a b {'weight': 3}\nb c {}\nc d {'kind': 'x, y', 'weight': np.float64(0.5)}\nd e\n", want: "+a|b*3; +b|c; +c|d*0.5; +d|e", says: "NetworkX"},
		{name: "NetworkX with numbers", text: "0 1 {'w': 1, 'weight': 2}\n1 2 {'weight': None}\n", want: "+0|1*2; !2", says: "not a number"},
		{name: "a database's null", text: "source,target\na,b\nb,\\N\n", want: `+a|b; +b|\N`, says: "missing value"},
		{name: "date and time apart", text: "Date,Time,From,To\n25/01/2024,10:30,a,b\n02/03/2024,1:05:00 PM,b,c\n03/03/2024,,c,d\n", says: "time of day",
			want: "+a|b@2024-01-25T10:30:00Z; +b|c@2024-03-02T13:05:00Z; +c|d@2024-03-03T00:00:00Z"},
		{name: "a misspelt path", text: `{"source":1,"target":2,"amount":3}`, options: fields("weight=amont"), want: "+1|2", says: `--field weight: the first edge has no "amont"`},
		{name: "node-link JSON", text: `{"nodes":[{"id":1},{"id":2}],"links":[{"source":1,"target":2}]}`, want: "!1", says: "jq -c"},
	})
}
