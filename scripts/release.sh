#!/usr/bin/env bash
# Builds a static archive for each system, and their checksums.
#
#   scripts/release.sh [VERSION [FOLDER]]
#
# Needs Go, tar, and zip for Windows. TARGETS may list other GOOS/GOARCH pairs.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
version=${1:-$(git -C "$root" describe --tags --always)}
out=${2:-$root/dist}
targets=${TARGETS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64}

mkdir -p "$out"
out=$(cd "$out" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
archives=()

for target in $targets; do
  system=${target%/*}
  name=bifolium-$version-$system-${target#*/}
  mkdir -p "$work/$name/testdata"
  CGO_ENABLED=0 GOOS=$system GOARCH=${target#*/} \
    go build -C "$root" -trimpath -ldflags "-s -w -X main.release=$version" -o "$work/$name/" ./cmd/bifolium
  cp -R "$root/README.md" "$root/LICENSE" "$root/docs" "$work/$name/"
  cp "$root/testdata/photos.csv" "$work/$name/testdata/"
  if [[ $system == windows ]]; then
    archives+=("$name.zip")
    rm -f "$out/$name.zip"
    (cd "$work" && zip -qr "$out/$name.zip" "$name")
  else
    archives+=("$name.tar.gz")
    tar -czf "$out/$name.tar.gz" -C "$work" "$name"
  fi
done

cd "$out"
if command -v sha256sum >/dev/null; then sum=(sha256sum); else sum=(shasum -a 256); fi
"${sum[@]}" "${archives[@]}" | tee SHA256SUMS
