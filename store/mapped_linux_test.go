package store

import (
	"os"
	"regexp"
	"strconv"
	"testing"

	"golang.org/x/sys/unix"
)

func TestALargeCheckpointDoesNotStayResident(t *testing.T) {
	const size = 12 * segmentBytes
	dir := t.TempDir()
	var disk unix.Statfs_t
	must(t, unix.Statfs(dir, &disk))
	if _, _, errno := unix.Syscall(unix.SYS_MADVISE, 0, 0, unix.MADV_PAGEOUT); errno != 0 || disk.Type == unix.TMPFS_MAGIC {
		t.Skip("needs Linux 5.4, and a temporary folder on a disk")
	}
	s := open(t, dir)
	must(t, save(s, 0, sample(1, size)))
	contents(t, s)
	mappings, err := os.ReadFile("/proc/self/smaps")
	must(t, err)
	logs, resident := regexp.MustCompile(`(?s)\.vlog\n.*?\nRss: +(\d+) kB`).FindAllSubmatch(mappings, -1), 0
	for _, match := range logs {
		kB, err := strconv.Atoi(string(match[1]))
		must(t, err)
		resident += kB << 10
	}
	if len(logs) == 0 || resident > size/3 {
		t.Errorf("%d bytes of %d value logs are resident", resident, len(logs))
	}
}
