#!/bin/sh
# Reruns the experiments of results.md. Each prints a table, and leaves it in OUT with a CSV file and an HTML report.
#
#   docs/reproduce.sh OUT [fedmab] [topk] [plus] [ablation] [traces]      all five parts by default
#
#   SEEDS      how many seeds (5)
#   TRACES     a folder with web07.csv, nasa.csv and movielens.csv; without it, the part "traces" is left out
#   UAV_AGENT  the executable; by default it is built from this checkout
set -eu

out=${1:?Usage: docs/reproduce.sh OUT [fedmab] [topk] [plus] [ablation] [traces]}
shift
[ $# -gt 0 ] || set -- fedmab topk plus ablation ${TRACES:+traces}
for part; do
  case $part in
    fedmab | topk | plus | ablation) ;;
    traces) : "${TRACES:?Name the folder of the traces.}" ;;
    *) echo "There is no part \"$part\". The parts are fedmab, topk, plus, ablation and traces." >&2; exit 2 ;;
  esac
done

mkdir -p "$out"
if [ -z "${UAV_AGENT:-}" ]; then
  dotnet build "$(dirname "$0")/../src/UavAgent" --configuration Release --output "$out/bin" --verbosity quiet
  UAV_AGENT=$out/bin/uav-agent
fi

seeds=${SEEDS:-5}

run() {
  name=$1
  shift
  printf '\n== %s\n' "$name"
  "$UAV_AGENT" simulate "$@" --seeds "$seeds" --csv "$out/$name.csv" --report "$out/$name.html" > "$out/$name.txt"
  cat "$out/$name.txt"
}

part_fedmab() {
  run fedmab-benchmark fedmab-paper --policy vbc --hours 24 --set tuning.lambda=0.7,0.8,0.9,1
  run fedmab-headline fedmab-paper --policy vbc,fedmab
  run fedmab-unselective fedmab-paper --policy fedmab --set tuning.selective=false
  run fedmab-all-arms fedmab-paper --policy fedmab --set tuning.arms=all
  run fedmab-7.1-latency fedmab-deadlines --policy fedmab --set tuning.latency=0,2,10
  run fedmab-7.2-7.4-7.5-evolution fedmab-deadlines --policy vbc,lfu,topk-mab,topk-mab-selective,fedmab
  run fedmab-7.3-shifts fedmab-shifting --policy topk-mab,topk-mab-selective,fedmab --set tuning.latency=2,10
}

part_topk() {
  run topk-benchmark topk-paper --policy fd,sec,pbc,vbc --hours 24 --set tuning.lambda=0.7,0.8,0.9,1
  run topk-A-C-exploration topk-paper --policy topk-mab --set tuning.rewards=topk --set tuning.learningRate=0.5 \
    --set tuning.exploration=greedy,ucb,hybrid
  run topk-B-benchmark topk-paper --policy vbc --hours 24 --set tuning.lambda=1 --set demand.tadSeconds=1200
  run topk-B-deadlines topk-paper --policy topk-mab --set tuning.rewards=topk --set tuning.learningRate=0.5 \
    --set demand.tadSeconds=1200
}

part_plus() {
  run plus-fedmab-paper fedmab-paper --policy lfu,fedmab-plus
  run plus-topk-paper topk-paper --policy fedmab-plus --hours 40
  run plus-long-benchmark long-deadline --policy vbc --hours 48 --set tuning.lambda=0.5,0.6,0.7,0.8,0.9
  run plus-long-deadline long-deadline --policy lfu,vbc,fedmab-plus --set tuning.lambda=0.7
  run plus-reshuffle reshuffle --policy lfu,fedmab,fedmab-plus
  run plus-other-worlds fedmab-paper --policy lfu,fedmab-plus --hours 24 --set demand.zipf=0.7,1.1 --set anchors.capacity=50,600
  run plus-rough-day rough-day --policy lru,lfu,fedmab-plus
}

part_ablation() {
  for idea in explore peers forgetting value wants; do
    run "ablation-$idea-reshuffle" reshuffle --hours 24 --set 'demand.shifts[0].atHours=12' --set "tuning.$idea=true,false"
    run "ablation-$idea-long-deadline" long-deadline --hours 120 --set "tuning.$idea=true,false"
  done
}

part_traces() (
  run nasa nasa-ferries --requests "$TRACES/nasa.csv" --policy lru,lfu,fedmab,fedmab-plus --set anchors.capacity=2MB,10MB,30MB

  # Nothing in these is random, so every seed would give the same.
  seeds=1
  run web07 single-cache --requests "$TRACES/web07.csv" --policy lru,lfu,fedmab-plus --set anchors.capacity=75,300,1200,3000
  run movielens single-cache --requests "$TRACES/movielens.csv" --policy lru,lfu,fedmab-plus \
    --set anchors.count=8 --set anchors.capacity=100,1000
)

for part; do
  "part_$part"
done
