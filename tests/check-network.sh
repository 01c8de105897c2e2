#!/usr/bin/env bash
# Runs the network of a fresh fleet's bundles, with virtual cables for its radios: two anchors, a ferry and a phone.
# Each has a network namespace of its own, cut off from this machine's, with the real systemd-networkd, nft, dnsmasq and agent.
#   sudo tests/check-network.sh PATH/TO/uav-agent
# It needs curl, dnsmasq-base, iproute2, nftables and systemd.
set -Eeuo pipefail
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND" >&2; tail -n 20 ./*.log >&2' ERR
agent=$(realpath "${1:?Name the uav-agent executable.}")

# All that is started in the new process namespace ends with it, and so do its mounts and interfaces.
if [ $$ != 1 ]; then
  exec unshare --net --mount --pid --mount-proc --kill-child "$0" "$agent"
fi
mount -t tmpfs tmpfs /run
mkdir -p /run/check /run/systemd /run/uav-portal-dns
cd /run/check
unset "${!http_@}" "${!HTTP_@}" "${!all_@}" "${!ALL_@}"

on() { ip netns exec "$@"; }

until_true() {
  local deadline=$((SECONDS + 300))
  until "$@" >/dev/null 2>&1; do
    [ "$SECONDS" -lt "$deadline" ]
    sleep 0.5
  done
}

# A read-only /sys tells networkd that there is no udev to wait for.
start_networkd() {
  # shellcheck disable=SC2016 # The inner shell expands it.
  on "$1" sh -ec 'mount -o remount,bind,ro /sys; mount -t tmpfs tmpfs /run/systemd; mkdir /run/systemd/network
    install -m 644 -t /run/systemd/network "$0"/*.network; exec /lib/systemd/systemd-networkd' "$2" 2>"$1-networkd.log" &
}

ferry_has_met() { grep -q "Contact with $1" ferry-1.log; }

mkdir library phone
echo 'Boil water.' >library/alert.txt
printf 'name,latitude,longitude\nnorth,-35.36,149.16\nsouth,-35.38,149.16\n' >sites.csv
"$agent" fleet init sites.csv --ferries 1 --out fleet --origin origin >/dev/null 2>&1
"$agent" catalog build library --out origin --key fleet/authority/catalog.key >/dev/null

ip link add air type bridge
ip link set air up
for node in north south ferry-1; do
  ip netns add "$node"
  ip link add "$node" type veth peer fleet0 netns "$node"
  ip link set "$node" up
  on "$node" ip link set lo up
  on "$node" nft -f "fleet/nodes/$node/system/etc/uav-agent/firewall.nft"
  start_networkd "$node" "fleet/nodes/$node/system/etc/systemd/network"
  on "$node" "$agent" run --config "fleet/nodes/$node/agent.json" --data "data-$node" --mavlink none 2>"$node.log" &
done

# The bridge is what is in radio range of the ferry.
ip link set ferry-1 master air
for anchor in north south; do
  ip link set "$anchor" master air
  until_true ferry_has_met "$anchor"
  ip link set "$anchor" nomaster
  echo "passed: the ferry reaches $anchor"
done

ip netns add phone
on north ip link add portal0 type veth peer wifi netns phone
on north dnsmasq --keep-in-foreground --pid-file --log-dhcp --log-facility=- \
  --conf-file=fleet/nodes/north/system/etc/uav-agent/dnsmasq-portal.conf 2>dnsmasq.log &
printf '[Match]\nName=wifi\n[Network]\nDHCP=ipv4\n[DHCPv4]\nClientIdentifier=mac\nUseHostname=no\nRequestOptions=114\n' >phone/wifi.network
start_networkd phone phone
until_true on phone ip route get 10.42.0.1
grep -q 'option:114' dnsmasq.log
echo "passed: a phone gets an address, and option 114"

echo 'nameserver 10.42.0.1' >resolv.conf
mount --bind resolv.conf /etc/resolv.conf
test "$(on phone curl -sS -o /dev/null -w '%{redirect_url}' http://probe.example/generate_204)" = http://10.42.0.1/
on phone curl -sSf http://10.42.0.1/api/captive-portal | grep -q user-portal-url
test "$(on phone curl -sSf 'http://10.42.0.1/content/alert.txt?tad=0')" = 'Boil water.'
echo "passed: any name leads to the portal on port 80"

status=0
on phone curl -s --max-time 60 http://10.42.0.1:8883/ || status=$?
test "$status" = 7
echo "passed: the broker is closed to phones"
