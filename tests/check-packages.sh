#!/usr/bin/env bash
# Tries what ./publish.sh and `dotnet pack src/UavAgent --output dist` have left in dist/, away from the checkout.
# Arguments name the checks to run, if not all.
# Run it as root on amd64 Debian. It installs only into a scratch root, and starts none of this machine's services.
# It needs curl, socat, systemd, qemu-user-static and libc6-arm64-cross, libstdc++6-arm64-cross and libgcc-s1-arm64-cross.
#   ARM64_ROOT   where those arm64 libraries are [default: /usr/aarch64-linux-gnu]. libssl3:arm64 is downloaded.
set -euo pipefail
dist=$(realpath "$(dirname "$0")/../dist")
scratch=$(mktemp -d)
started=()
trap 'kill "${started[@]}" 2>/dev/null || true; wait; rm -rf "$scratch"' EXIT
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND" >&2' ERR
set -E
cd "$scratch"

until_true() {
  local deadline=$((SECONDS + 600))
  until "$@" >/dev/null 2>&1; do
    [ "$SECONDS" -lt "$deadline" ]
    sleep 0.5
  done
}

simulates_and_flies() {
  "$1" simulate single-cache --policy lru --seeds 1 --hours 1 --json 2>/dev/null >simulate.json
  grep -Eq '"requests": ?[1-9]' simulate.json
  "$1" sitl --seconds 20 --json 2>sitl.log >sitl.json || { cat sitl.log >&2 && false; }
  grep -Eq '"contacts": ?[1-9]' sitl.json
  grep -Eq '"corrupt": ?0' sitl.json
}

# Starts a lone anchor with the given command, and compares what it serves with the library.
serves_a_file() {
  local data=$scratch/data-${#started[@]}
  "$@" run --origin origin --data "$data" --listen 127.0.0.1:0 --admin 127.0.0.1:0 2>"$data.log" &
  started+=($!)
  until_true test -f "$data/addresses.json"
  local portal
  portal=$(sed -E 's/.*"portal":"([^"]+)".*/\1/' "$data/addresses.json")
  until_true curl --noproxy '*' --fail --output served "$portal/content/map.bin"
  cmp served library/map.bin
}

in_root() { dpkg --root="$scratch/root" --force-script-chrootless --force-depends --log=/dev/null "$@" >/dev/null 2>dpkg.log; }

check_deb() {
  mkdir -p root/var/lib/dpkg root/usr/sbin root/usr/lib/systemd/system root/boot/firmware root/etc
  in_root --install "$dist"/uav-agent_*_amd64.deb
  grep -q '^dialout:.*uav-agent' root/etc/group
  test -L root/etc/systemd/system/multi-user.target.wants/uav-agent.service
  simulates_and_flies root/usr/bin/uav-agent
}

# The scratch root has no hostapd or networkd, so empty programs and units stand in for them.
check_bundle_and_upgrade() {
  touch root/usr/sbin/{hostapd,dnsmasq,nft} root/boot/firmware/config.txt
  chmod +x root/usr/sbin/*
  for unit in hostapd@ systemd-networkd; do
    printf '[Install]\nWantedBy=multi-user.target\n' >"root/usr/lib/systemd/system/$unit.service"
  done
  echo 'console=serial0,115200 console=tty1 rootwait' >root/boot/firmware/cmdline.txt
  printf 'name,latitude,longitude\nnorth,-35.36,149.16\n' >sites.csv
  root/usr/bin/uav-agent fleet init sites.csv --ferries 1 --out fleet --origin origin >/dev/null
  sh fleet/nodes/north/install.sh root >/dev/null
  sh fleet/nodes/north/install.sh root >/dev/null
  test "$(cat root/boot/firmware/cmdline.txt)" = 'console=tty1 rootwait cgroup_enable=memory'
  test "$(grep -c include root/boot/firmware/config.txt)" = 1
  test "$(stat -c %a:%u root/etc/uav-agent/node.key)" = "600:$(grep ^uav-agent: root/etc/passwd | cut -d: -f3)"
  test "$(stat -c %a root/etc/hostapd/fleet0.conf)" = 600
  test -L root/etc/systemd/system/multi-user.target.wants/hostapd@portal0.service

  install -D sites.csv root/var/lib/uav-agent/cache.db
  find root/etc/uav-agent root/var/lib/uav-agent -type f -exec sha256sum {} + >kept
  dpkg-deb --raw-extract "$dist"/uav-agent_*_amd64.deb newer
  sed -i '/^Version:/s/$/+1/' newer/DEBIAN/control
  dpkg-deb -Znone --build newer newer.deb >/dev/null
  in_root --install newer.deb
  in_root --remove uav-agent
  sha256sum --check --quiet kept
  in_root --purge uav-agent
  test ! -e root/etc/uav-agent
}

check_tarball() {
  simulates_and_flies tarball/uav-agent
}

# socat stands in for systemd's socket, and a shell of that name for the parent that .NET looks for.
check_watchdog() {
  socat -u UNIX-RECV:notify CREATE:notices &
  started+=($!)
  until_true test -S notify
  cp /bin/sh systemd
  # shellcheck disable=SC2016 # The inner shell expands them.
  serves_a_file env NOTIFY_SOCKET="$scratch/notify" WATCHDOG_USEC=2000000 \
    ./systemd -c 'MANAGERPID=$$ "$0" "$@" & trap "kill $!" TERM; wait; wait' tarball/uav-agent
  until_true grep -q 'READY=1.*WATCHDOG=1' notices
}

check_tool() {
  dotnet tool install UavAgent --source "$dist" --tool-path tools >/dev/null
  simulates_and_flies tools/uav-agent
}

# apt keeps the arm64 lists in the scratch folder, so this machine gains no architecture.
check_arm64() {
  mkdir -p apt/lists/partial
  local apt=(apt-get -qq -o APT::Architectures=arm64 -o APT::Architecture=arm64 -o Dir::State::Lists="$scratch/apt/lists"
    -o Dir::Cache="$scratch/apt" -o Dir::State::status=/dev/null -o APT::Sandbox::User=root)
  "${apt[@]}" update
  "${apt[@]}" download libssl3 2>/dev/null || "${apt[@]}" download libssl3t64
  dpkg-deb --extract libssl3*_arm64.deb arm64
  dpkg-deb --extract "$dist"/uav-agent_*_arm64.deb arm64
  serves_a_file qemu-aarch64-static -L "${ARM64_ROOT:-/usr/aarch64-linux-gnu}" \
    -E LD_LIBRARY_PATH="$scratch/arm64/usr/lib/aarch64-linux-gnu" arm64/usr/lib/uav-agent/uav-agent
}

(cd "$dist" && sha256sum --check --quiet SHA256SUMS)
mkdir tarball library
tar -xf "$dist"/uav-agent-*-linux-x64.tar.gz --directory tarball --strip-components=1
head -c 1000000 /dev/urandom >library/map.bin
tarball/uav-agent catalog build library --out origin >/dev/null

[ $# -gt 0 ] || set -- deb bundle_and_upgrade tarball watchdog tool arm64
for check; do
  "check_$check"
  echo "passed: $check"
done
