#!/usr/bin/env bash
# Builds the archives and Debian packages into dist/. Needs Go, git, GNU tar, zip and dpkg-deb.
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

for tool in go git tar zip dpkg-deb sha256sum; do
  command -v $tool >/dev/null || { echo "packages are built with $tool: install it" >&2; exit 1; }
done

: "${PLATFORMS:=linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64}"
: "${MAINTAINER:=alpa <alpa@example.com>}"
: "${DIST:=dist}"
: "${VERSION:=$(git describe --tags --match 'v[0-9]*' --dirty 2>/dev/null ||
  echo "v0.0.0-$(git rev-list --count HEAD)-g$(git describe --always --exclude '*' --dirty)")}"
if ! [[ $VERSION =~ ^v[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.-]+)?$ ]]; then
  echo "VERSION is \"$VERSION\": write it like v1.2.3 or v1.2.3-rc.1" >&2
  exit 1
fi
# With the commit's time on every file, one commit gives the same bytes each time.
: "${SOURCE_DATE_EPOCH:=$(git log -1 --format=%ct)}"
export SOURCE_DATE_EPOCH TZ=UTC LC_ALL=C CGO_ENABLED=0

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/out" "$work/common/completions"

build() { go build -trimpath -buildvcs=false -ldflags "-s -w -X main.release=$VERSION" -o "$1/" ./cmd/alpa; }

archive() { # folder, system
  find "$work/$1" -exec touch -d "@$SOURCE_DATE_EPOCH" {} +
  if [ "$2" = windows ]; then
    (cd "$work" && find "$1" | sort | zip -qX "out/$1.zip" -@)
  else
    tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner -c "$1" | gzip -n >"$work/out/$1.tar.gz"
  fi
}

debian() { # folder, architecture
  local from=$work/$1 root=$work/deb-$2 version control
  # Commits after a tag sort after it, and a pre-release before.
  version=$(sed -E 's/^v//; s/-([0-9]+)-g/+\1.g/; s/-dirty$/+dirty/; s/-/~/; s/-/./g' <<<"$VERSION")
  install -D "$from/alpa" "$root/usr/bin/alpa"
  install -Dm644 deployments/systemd/alpa.service "$root/lib/systemd/system/alpa.service"
  install -Dm644 deployments/systemd/alpa.yaml "$root/etc/alpa/alpa.yaml"
  install -Dm600 deployments/systemd/environment "$root/etc/alpa/environment"
  install -Dm644 "$from/completions/alpa.bash" "$root/usr/share/bash-completion/completions/alpa"
  install -Dm644 "$from/completions/_alpa" "$root/usr/share/zsh/vendor-completions/_alpa"
  install -Dm644 "$from/completions/alpa.fish" "$root/usr/share/fish/vendor_completions.d/alpa.fish"
  install -d "$root/usr/share/doc/alpa/deployments"
  cp -R "$from/README.md" "$from/docs" "$root/usr/share/doc/alpa"
  cp -R "$from/deployments/monitoring" "$root/usr/share/doc/alpa/deployments"

  install -Dm644 -t "$root/DEBIAN" deployments/debian/conffiles
  install -t "$root/DEBIAN" deployments/debian/{postinst,prerm,postrm}
  (cd "$root" && find lib usr -type f | sort | xargs md5sum >DEBIAN/md5sums)
  control=$(<deployments/debian/control)
  control=${control/@VERSION@/$version} control=${control/@ARCH@/$2} control=${control/@MAINTAINER@/"$MAINTAINER"}
  echo "${control/@SIZE@/$(du -sk --apparent-size "$root" | cut -f1)}" >"$root/DEBIAN/control"
  dpkg-deb --root-owner-group -Zxz --build "$root" "$work/out/alpa_${version}_$2.deb" >/dev/null
}

git ls-files -z README.md docs deployments/{helm,monitoring,systemd} | xargs -0 -I{} install -Dm644 {} "$work/common/{}"
GOOS='' GOARCH='' build "$work/host"
"$work/host/alpa" completion bash >"$work/common/completions/alpa.bash"
"$work/host/alpa" completion zsh >"$work/common/completions/_alpa"
"$work/host/alpa" completion fish >"$work/common/completions/alpa.fish"

for platform in $PLATFORMS; do
  system=${platform%/*} architecture=${platform#*/}
  folder=alpa_${VERSION#v}_${system}_$architecture
  echo "building $folder" >&2
  cp -R "$work/common" "$work/$folder"
  GOOS=$system GOARCH=$architecture build "$work/$folder"
  archive "$folder" "$system"
  if [ "$system" = linux ]; then debian "$folder" "$architecture"; fi
done

(cd "$work/out" && sha256sum alpa_* >SHA256SUMS)
mkdir -p "$DIST"
rm -f "$DIST"/alpa_*.{tar.gz,zip,deb}
mv "$work"/out/* "$DIST"
cat "$DIST/SHA256SUMS"
