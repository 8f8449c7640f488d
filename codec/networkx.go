package codec

import "regexp"

// NetworkX's write_edgelist ends each row with a Python dict, unless it is told not to.
var (
	networkXRow    = regexp.MustCompile(`^\s*([^\s{]+)\s+(\S+)\s+\{('.*)?\}\s*$`)
	networkXWeight = regexp.MustCompile(`(?:^|, )'weight': (?:np\.\w+\()?'?([^,')]*)`)
)

func isNetworkX(lines []string) bool { return 2*count(lines, networkXRow.MatchString) > len(lines) }

// networkXCells returns a row's ends and its weight, or nil if it has no dict.
func networkXCells(row string) []string {
	parts := networkXRow.FindStringSubmatch(row)
	if parts == nil {
		return nil
	}
	if weight := networkXWeight.FindStringSubmatch(parts[3]); weight != nil {
		return []string{parts[1], parts[2], weight[1]}
	}
	return parts[1:3]
}
