#!/usr/bin/env bash
# Runs a four-task array job and its merge under a real Slurm, and compares the result with one machine's.
# It is for a throwaway Debian machine: it needs root, and while it runs, any local user could submit a job as root.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/../.." && pwd)
# The checkout has the Node that Fieldbook needs.
PATH=$checkout/node_modules/.bin:$PATH
host=$(hostname -s)
controller_port=16817
node_port=16818

fail() {
  echo "error: $1" >&2
  exit 1
}

# Retries a command for up to so many seconds.
within() {
  local deadline=$((SECONDS + $1))
  until "${@:2}"; do
    ((SECONDS < deadline)) || return 1
    sleep 1
  done
}

((EUID == 0)) || fail 'Run this as root, which slurmd needs.'
# The daemons check no one's identity, and listen on the address of the host's name.
addresses=$(getent ahosts "$(hostname)") || fail "$(hostname) has no address."
if grep -qvE '^(127\.|::1 )' <<<"$addresses"; then
  fail "$(hostname) has an address that is not loopback, so other machines could reach Slurm."
fi
address=$(awk '/^127\./ { print $1; exit }' <<<"$addresses")

if ! type slurmctld slurmd sbatch ss >/dev/null 2>&1; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends slurmctld slurmd slurm-client iproute2
fi

scratch=$(mktemp -d)
daemons=()
export SLURM_CONF=$scratch/slurm.conf XDG_CACHE_HOME=$scratch/cache

clean_up() {
  local status=$?
  set +e
  if ((status != 0)); then
    tail -n 20 "$scratch"/*.log "$scratch"/*/slurm-*.out >&2
    ((${#daemons[@]} == 0)) || timeout 20 scancel --partition=main
  fi
  ((${#daemons[@]} == 0)) || kill "${daemons[@]}"
  wait
  rm -rf "$scratch"
}
trap clean_up EXIT

mkdir "$scratch"/{state,spool,raw} "$scratch"/{alone,array}{,/catalog}
cat >"$SLURM_CONF" <<CONFIG
ClusterName=fieldbook
SlurmctldHost=$host($address)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmUser=root
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=$address CPUs=4
PartitionName=main Nodes=ALL Default=YES
CONFIG

for daemon in slurmctld slurmd; do
  "$daemon" -D >"$scratch/$daemon.log" 2>&1 &
  daemons+=($!)
done
is_ready() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
within 60 is_ready || fail 'Slurm did not start.'
listening=$(ss -Hltn "sport = :$controller_port or sport = :$node_port" | awk '{ print $4 }' | sort | xargs)
[[ $listening == "$address:$controller_port $address:$node_port" ]] || fail "Slurm listens on: $listening"
echo "$(sinfo --version) is listening on $listening."

# One file is most of the input, and ends in a broken record.
node --input-type=module --eval "
  const { writeSyntheticEvents } = await import(process.argv[1]);
  writeSyntheticEvents(process.argv[2] + '/large.jsonl', 40e6);
  writeSyntheticEvents(process.argv[2] + '/small.jsonl', 5e6);
" "$checkout/scripts/bench/synthetic-events.ts" "$scratch/raw"
echo '{"event": "cut off' >>"$scratch/raw/large.jsonl"
gzip "$scratch/raw/small.jsonl"
for place in alone array; do
  echo '{ format: 1, sources: [{ path: ../../raw, splitBy: event, buildField: build }] }' \
    >"$scratch/$place/catalog/catalog.yaml"
done

fieldbook=$(printf '%q ' "$(command -v node)" "$checkout/scripts/cli.ts")
cd "$scratch/alone"
bash -c "$fieldbook crawl" >output 2>&1

cd "$scratch/array"
FIELDBOOK_PARTIAL_KEY=$(head -c 32 /dev/urandom | base64)
export FIELDBOOK_PARTIAL_KEY
array=$(sbatch --parsable --array=1-4 --wrap "$fieldbook crawl --partial parts/{shard}.partial")
timeout 600 sbatch --quiet --wait --dependency="afterok:$array" --kill-on-invalid-dep=yes --output=output \
  --wrap "$fieldbook crawl --merge parts" || fail 'The array job or its merge failed.'
grep -h '^Shard' slurm-"$array"_*.out

diff -r ../alone/catalog/generated catalog/generated || fail "The files differ from one machine's."
diff ../alone/output output || fail "The summary differs from one machine's."
grep '^Read' output
echo "The $(find catalog/generated -type f | wc -l) files and the summary equal one machine's, byte for byte."
