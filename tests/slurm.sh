#!/usr/bin/env bash
# Starts a one-node Slurm cluster on loopback from a temporary configuration, runs the Slurm tests, and stops it.
set -euo pipefail
cd "$(dirname "$0")/.."
export PATH="$PATH:/usr/sbin"

if ! command -v slurmctld >/dev/null || ! command -v munged >/dev/null; then
    sudo=$([ "$(id -u)" = 0 ] || echo sudo)
    $sudo apt-get update
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends slurm-wlm munge
fi
cargo test --release --test cli --no-run

dir=$(mktemp -d)
daemons=()
configured=
stop() {
    status=$?
    if [ $status != 0 ]; then tail -n 20 "$dir"/*.log || true; fi
    if [ -n "${configured:-}" ]; then timeout 10 scancel --me || true; fi
    kill "${daemons[@]}" 2>/dev/null || true
    wait || true
    rm -rf "$dir"
    exit $status
}
trap stop EXIT

chmod 755 "$dir"
mkdir "$dir/state" "$dir/spool"
(umask 077 && head -c 1024 /dev/urandom >"$dir/munge.key")
port=$((20000 + RANDOM % 10000))
user=$(id -un)
cat >"$dir/slurm.conf" <<CONF
ClusterName=interlayer
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$user
SlurmdUser=$user
AuthType=auth/munge
AuthInfo=socket=$dir/munge.socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=6
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=test Nodes=localhost Default=YES State=UP
CONF
export SLURM_CONF="$dir/slurm.conf"
configured=1

munged --foreground --force --key-file="$dir/munge.key" --socket="$dir/munge.socket" \
    --pid-file="$dir/munge.pid" --seed-file="$dir/munge.seed" >"$dir/munge.log" 2>&1 &
daemons+=($!)
for _ in $(seq 50); do [ -S "$dir/munge.socket" ] && break; sleep 0.2; done
slurmctld -D >"$dir/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost >"$dir/slurmd.log" 2>&1 &
daemons+=($!)

is_idle() { [ "$(timeout 5 sinfo --noheader --format=%T 2>/dev/null)" = idle ]; }
for _ in $(seq 30); do is_idle && break; sleep 1; done
is_idle || { echo "The test cluster did not come up." >&2; exit 1; }

INTERLAYER_TEST_CLUSTER=1 cargo test --release --test cli -- --ignored --test-threads 1 slurm::
