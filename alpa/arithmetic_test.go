package alpa

import (
	"math"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestLogarithmAgreesWithTheLibrary(t *testing.T) {
	for x := 1.0; x < 1e19; x *= 1.0137 {
		if got, want := logarithm(x), math.Log(x); math.Abs(got-want) > 1e-15*max(want, 0.1) {
			t.Fatalf("ln %v: got %v, want %v", x, got, want)
		}
	}
}

// A fused multiply-add rounds once where others round twice, which would make results depend on the processor.
func TestNoArithmeticIsFusedOnARM(t *testing.T) {
	build := exec.CommandContext(t.Context(), "go", "build", "-gcflags=-S", ".")
	build.Env = append(os.Environ(), "GOARCH=arm64", "GOOS=linux", "CGO_ENABLED=0")
	assembly, err := build.CombinedOutput()
	if err != nil || !strings.Contains(string(assembly), "FMULD") {
		t.Fatalf("no assembly to search: %v\n%.500s", err, assembly)
	}
	for _, line := range regexp.MustCompile(`\(\S+\)\s+FN?M(ADD|SUB)[SD]`).FindAllString(string(assembly), -1) {
		t.Errorf("wrap the product in float64(): %s", line)
	}
}
