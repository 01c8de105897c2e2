#!/usr/bin/env bash
# Writes to dist/ a self-contained tarball and a Debian package for arm64 and amd64, and their checksums.
# Arguments go to `dotnet publish`: -p:PublishReadyToRun=true starts a little faster, and takes ten times as long to build.
set -euo pipefail
shopt -s nullglob
cd "$(dirname "$0")"
umask 022

for tool in dotnet dpkg-deb tar sha256sum; do
  command -v "$tool" >/dev/null || { echo "publish.sh: $tool is missing. Install it, and run this again." >&2; exit 2; }
done

version=$(sed -n 's:.*<Version>\(.*\)</Version>.*:\1:p' Directory.Build.props)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir "$stage/dist"

# Not trimmed, because LiteDB maps properties by reflection. CI has already run the analysers.
build() {
  local runtime=$1 folder=$2
  shift 2
  dotnet publish src/UavAgent --configuration Release --runtime "$runtime" --self-contained --output "$folder" \
    --nologo --verbosity quiet -p:RunAnalyzers=false -p:DebugType=embedded "$@"
  chmod -R u=rwX,go=rX "$folder"
  chmod a-x "$folder"/*.dll
}

add_manuals() {
  mkdir -p "$1"
  cp -r docs firmware-config LICENSE ./*.md "$1"
  chmod -R u=rwX,go=rX "$1"
}

make_deb() {
  local program=$1 architecture=$2 root=$stage/deb-$2
  mkdir -p "$root"/{DEBIAN,usr/bin,usr/lib}
  cp -al "$program" "$root/usr/lib/uav-agent"
  ln -s ../lib/uav-agent/uav-agent "$root/usr/bin/uav-agent"
  install -D -m 644 -t "$root/usr/lib/systemd/system" firmware-config/systemd/uav-agent.service
  install -D -m 644 -t "$root/usr/lib/udev/rules.d" firmware-config/udev/70-uav-agent-serial.rules
  install -D -m 644 -t "$root/etc/systemd" firmware-config/systemd/journald@uav-agent.conf
  install -D -m 644 firmware-config/systemd/uav-agent.sysusers "$root/usr/lib/sysusers.d/uav-agent.conf"
  install -D -m 644 LICENSE "$root/usr/share/doc/uav-agent/copyright"
  add_manuals "$root/usr/share/doc/uav-agent"

  # In Debian's order, 1.0.0~rc.1 comes before 1.0.0.
  sed "s/@VERSION@/${version/-/\~}/; s/@ARCHITECTURE@/$architecture/; s/@KILOBYTES@/$(du -sk "$root" | cut -f1)/" \
    packaging/debian/control >"$root/DEBIAN/control"
  install -m 755 -t "$root/DEBIAN" packaging/debian/{postinst,prerm,postrm}
  echo /etc/systemd/journald@uav-agent.conf >"$root/DEBIAN/conffiles"
  (cd "$root" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
  dpkg-deb --root-owner-group -Zgzip --build "$root" "$stage/dist/uav-agent_${version}_$architecture.deb" >/dev/null
}

for target in linux-arm64:arm64 linux-x64:amd64; do
  runtime=${target%:*}
  name=uav-agent-$version-$runtime
  echo "Publishing $name"
  build "$runtime" "$stage/$name" "$@"
  make_deb "$stage/$name" "${target#*:}"
  add_manuals "$stage/$name"
  tar --create --gzip --sort=name --owner=0 --group=0 --file "$stage/dist/$name.tar.gz" --directory "$stage" "$name"
done

(cd "$stage/dist" && sha256sum uav-agent* >SHA256SUMS)
mkdir -p dist
rm -f dist/uav-agent_*.deb dist/uav-agent-*.tar.gz
mv "$stage"/dist/* dist/
ls -lh dist
