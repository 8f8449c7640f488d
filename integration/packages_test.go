package integration

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestDeployedPackagesInstallRunAndGo(t *testing.T) {
	deployTools(t)
	dist, root := t.TempDir(), t.TempDir()
	in := func(command ...string) string {
		cmd := exec.Command(command[0], command[1:]...)
		cmd.Dir = dist
		return outputOf(t, cmd)
	}
	script, err := filepath.Abs("../deployments/dist.sh")
	must(t, err)
	in("env", "DIST="+dist, "VERSION=v1.2.3-rc.1", "PLATFORMS=linux/"+runtime.GOARCH, script)
	if checked := in("sha256sum", "--check", "SHA256SUMS"); strings.Count(checked, ": OK") != 2 {
		t.Errorf("the checksums cover:\n%s", checked)
	}

	folder := "alpa_1.2.3-rc.1_linux_" + runtime.GOARCH
	in("tar", "xf", folder+".tar.gz")
	dpkg := []string{"dpkg", "--root", root, "--log", os.DevNull, "--force-script-chrootless", "--force-not-root"}
	in(append(dpkg, "--install", "alpa_1.2.3~rc.1_"+runtime.GOARCH+".deb")...)
	for _, binary := range []string{filepath.Join(dist, folder, "alpa"), root + "/usr/bin/alpa"} {
		if version := in(binary, "version"); !strings.HasPrefix(version, "alpa v1.2.3-rc.1 ") {
			t.Errorf("%s is %q", binary, version)
		}
		if story := in(binary, "demo", "--until-end", "--http", ""); !strings.Contains(story, "split") {
			t.Errorf("%s tells:\n%s", binary, story)
		}
	}
	if secrets, err := os.Stat(root + "/etc/alpa/environment"); err != nil || secrets.Mode().Perm() != 0o600 {
		t.Errorf("the file for secrets: %v, %v", secrets, err)
	}

	must(t, os.MkdirAll(root+"/var/lib/private/alpa/alpa", 0o700))
	in(append(dpkg, "--remove", "alpa")...)
	if left := in("find", root, "-name", "alpa.*", "-printf", "%f"); !strings.Contains(left, "alpa.yaml") || strings.Contains(left, "alpa.service") {
		t.Errorf("a removal leaves %s", left)
	}
	in(append(dpkg, "--purge", "alpa")...)
	if left := in("find", root, "-name", "*alpa*"); left != "" {
		t.Errorf("a purge leaves %s", left)
	}
}
