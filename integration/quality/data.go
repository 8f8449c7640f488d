package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"

	"example.com/alpa/alpa/score"
)

type (
	graph     []score.Edge // without loops or repeats, the lesser name first
	partition = map[string]int64
)

func readText(path string) string {
	data := must(os.ReadFile(path))
	if strings.HasSuffix(path, ".gz") {
		data = must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(data)))))
	}
	return string(data)
}

func readRows(path string) (rows [][]string) {
	for line := range strings.Lines(readText(path)) {
		if line[0] != '#' {
			rows = append(rows, strings.Fields(line))
		}
	}
	return rows
}

func inData(path string) string { return filepath.Join(*dataDir, path) }

// graphOf links the nodes in two adjacent columns, counting repeats if summed.
func graphOf(rows [][]string, column int, summed bool) (g graph) {
	seen := map[[2]string]int{}
	for _, row := range rows {
		u, v := min(row[column], row[column+1]), max(row[column], row[column+1])
		if i, known := seen[[2]string{u, v}]; known && summed {
			g[i].Weight++
		} else if !known && u != v {
			seen[[2]string{u, v}], g = len(g), append(g, score.Edge{Source: u, Target: v, Weight: 1})
		}
	}
	return g
}

func labelsOf(rows [][]string) partition {
	p, ids := partition{}, map[string]int64{}
	for _, row := range rows {
		if ids[row[1]] == 0 {
			ids[row[1]] = int64(len(ids) + 1)
		}
		p[row[0]] = ids[row[1]]
	}
	return p
}

func snapshots(pattern string) (series []graph) {
	for _, path := range must(filepath.Glob(pattern)) {
		series = append(series, graphOf(readRows(path), 0, false))
	}
	return series
}

var as733 = sync.OnceValue(func() []graph {
	dir := must(os.MkdirTemp("", "as-733-"))
	defer os.RemoveAll(dir)
	check(exec.Command("tar", "-xf", inData("as-733/as-733.tar.xz"), "-C", dir).Run())
	return snapshots(filepath.Join(dir, "as-733/*.txt"))
})

// windows returns, every few days, the graph of the "u v time" rows of the days before.
func windows(path string, length, every int) (series []graph) {
	const day = 24 * 60 * 60
	rows := readRows(inData(path))
	timeOf := func(row []string) int { return must(strconv.Atoi(row[2])) }
	slices.SortStableFunc(rows, func(a, b []string) int { return timeOf(a) - timeOf(b) })
	upTo := func(t int) int { return sort.Search(len(rows), func(i int) bool { return timeOf(rows[i]) > t }) }
	for end := timeOf(rows[0]) + length*day; end <= timeOf(rows[len(rows)-1]); end += every * day {
		series = append(series, graphOf(rows[upTo(end-length*day):upTo(end)], 0, false))
	}
	return series
}

func football() (graph, partition) {
	text := readText(inData("football/football.gml"))
	find := func(pattern string) (rows [][]string) {
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
			rows = append(rows, match[1:])
		}
		return rows
	}
	return graphOf(find(`source (\d+)\s+target (\d+)`), 0, false), labelsOf(find(`id (\d+)\s+label "[^"]*"\s+value (\d+)`))
}

func email() (graph, partition) {
	return graphOf(readRows(inData("email-eu-core/email-Eu-core.txt")), 0, false), labelsOf(readRows(inData("email-eu-core/email-Eu-core-department-labels.txt")))
}

const schoolContacts = "primary-school/primaryschool.csv.gz"

// school leaves the teachers out of the truth, since they are no class.
func school() (graph, partition) {
	pupils := slices.DeleteFunc(readRows(inData("primary-school/metadata_primaryschool.txt")), func(row []string) bool { return row[1][0] == 'T' })
	return graphOf(readRows(inData(schoolContacts)), 1, true), labelsOf(pupils)
}
