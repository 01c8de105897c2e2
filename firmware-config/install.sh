#!/bin/sh
# Installs the bundle that this script is in, on a node that has the uav-agent package. The cache is left as it is.
#   sudo sh install.sh          on the node; then reboot
#   sudo sh install.sh ROOT     into a system that is mounted at ROOT
set -eu
root=${1:+$(realpath -e "$1")}
cd "$(dirname "$0")"

fail() {
  echo "install.sh: $1" >&2
  exit 2
}

[ -f agent.json ] || fail "There is no agent.json here. Run the copy in a bundle from \`uav-agent fleet init\`."
[ "$(id -u)" = 0 ] || fail "Only root can install a bundle. Use sudo."
owner=$(awk -F: '$1 == "uav-agent" { print $3 ":" $4 }' "$root/etc/passwd")
[ -n "$owner" ] || fail "There is no user uav-agent. Install the uav-agent package first."

if [ -f system/etc/hostapd/fleet0.conf ]; then
  programs="hostapd dnsmasq nft" unwanted="wpa_supplicant@fleet0"
  wanted="hostapd@fleet0 hostapd@portal0 uav-portal-dns"
else
  programs="wpa_supplicant nft" unwanted="hostapd@fleet0 hostapd@portal0 uav-portal-dns"
  wanted="wpa_supplicant@fleet0"
fi
for program in $programs; do
  [ -x "$root/usr/sbin/$program" ] || [ -x "$root/sbin/$program" ] ||
    fail "$program is missing. Run: apt install hostapd dnsmasq-base wpasupplicant nftables"
done

# Modes are set here, because a bundle may have travelled on a stick that keeps none.
put() {
  case $1 in
    ./agent.json) mode=640 ;;
    node.key | */hostapd/* | */wpa_supplicant/*) mode=600 ;;
    *) mode=644 ;;
  esac
  install -D -m "$mode" "$1" "$root/$2"
}

[ ! -f "$root/etc/uav-agent/agent.json" ] || cmp -s agent.json "$root/etc/uav-agent/agent.json" ||
  cp -p "$root/etc/uav-agent/agent.json" "$root/etc/uav-agent/agent.json.old"
for file in ./*.json ./*.crt catalog.pub node.key ./*.param mission.waypoints mission.plan; do
  put "$file" "etc/uav-agent/$file"
done
chown "$owner" "$root/etc/uav-agent/node.key"
# The origin's address may hold a password.
chgrp "${owner#*:}" "$root/etc/uav-agent/agent.json"
find system -type f | while read -r file; do put "$file" "${file#system/}"; done

# The boot partition is FAT, and has no modes.
boot=$root/boot/firmware
if [ -f "$boot/config.txt" ]; then
  cp uav-agent.txt "$boot/"
  grep -qx 'include uav-agent.txt' "$boot/config.txt" || printf '\n[all]\ninclude uav-agent.txt\n' >>"$boot/config.txt"
  # A login prompt on the UART would talk to the flight controller.
  sed -i -E 's/console=(serial0|ttyAMA0),[0-9]+ ?//; /cgroup_enable=memory/! s/$/ cgroup_enable=memory/' "$boot/cmdline.txt"
else
  echo "There is no $boot/config.txt, so the UART was not set up."
fi

# shellcheck disable=SC2086 # The lists are meant to be split.
systemctl --quiet --root="${root:-/}" enable uav-agent uav-firewall systemd-networkd $wanted
# networkd has only the radios, and no boot may wait for those.
for unit in systemd-networkd-wait-online $unwanted; do
  systemctl --quiet --root="${root:-/}" disable "$unit" 2>/dev/null || true
done
sync -f "$root/etc/uav-agent"
echo "Installed. Reboot, then run: sudo -u uav-agent uav-agent doctor"
