#!/usr/bin/env bash
# Starts a one-node Slurm cluster with accounting on loopback, runs the Slurm tests, and stops it. All its files are temporary.
set -euo pipefail
cd "$(dirname "$0")/.."
export PATH="$PATH:/usr/sbin"

if [ $# = 0 ]; then
    sudo=$([ "$(id -u)" = 0 ] || echo sudo)
    if [ "$(command -v slurmctld munged slurmdbd mariadbd mariadb-install-db | wc -l)" != 5 ]; then
        $sudo apt-get update
        $sudo env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
            slurm-wlm slurmdbd munge mariadb-server
    fi
    tests=$(cargo test --release --test cli --no-run --message-format=json |
        sed -n 's/.*"executable":"\([^"]*\/cli-[^"]*\)".*/\1/p')
    # The daemons need root. The tests submit as `nobody`, from whom Slurm can hide a partition.
    exec $sudo bash tests/slurm.sh "$tests"
fi

dir=$(mktemp -d)
daemons=()
configured=
stop() {
    status=$?
    if [ $status != 0 ]; then tail -n 20 "$dir"/*.log || true; fi
    if [ -n "${configured:-}" ]; then timeout 10 scancel --user nobody || true; fi
    for daemon in "${daemons[@]}"; do
        kill "$daemon" 2>/dev/null && wait "$daemon" || true
    done
    rm -rf "$dir"
    exit $status
}
trap stop EXIT

# Starts a daemon. The last one started is the first to be stopped.
start() {
    "$@" >"$dir/$1.log" 2>&1 &
    daemons=($! "${daemons[@]}")
}
await() {
    for _ in $(seq 120); do "$@" >/dev/null 2>&1 && return; sleep 0.5; done
    echo "The test cluster did not come up: $*" >&2
    exit 1
}

chmod 755 "$dir"
mkdir "$dir/state" "$dir/spool"
(umask 077 && head -c 1024 /dev/urandom >"$dir/munge.key")
password=$(head -c 12 /dev/urandom | od -An -tx1 | tr -d ' ')
port=$((20000 + RANDOM % 10000))
(umask 077 && cat >"$dir/slurmdbd.conf") <<CONF
DbdHost=localhost
DbdAddr=127.0.0.1
DbdPort=$((port + 2))
CommunicationParameters=NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$dir/munge.socket
PidFile=$dir/slurmdbd.pid
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StoragePort=$((port + 3))
StorageUser=slurm
StoragePass=$password
CONF
cat >"$dir/slurm.conf" <<CONF
ClusterName=interlayer
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
SlurmdUser=root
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
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePort=$((port + 2))
AccountingStoragePass=$dir/munge.socket
AccountingStorageEnforce=associations,limits
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=test Nodes=localhost Default=YES State=UP
PartitionName=hidden Nodes=localhost Hidden=YES State=UP
CONF
export SLURM_CONF="$dir/slurm.conf"
configured=1

start munged --foreground --force --key-file="$dir/munge.key" --socket="$dir/munge.socket" \
    --pid-file="$dir/munge.pid" --seed-file="$dir/munge.seed"
database=(--no-defaults --user=root --datadir="$dir/database" --innodb-flush-log-at-trx-commit=0)
mariadb-install-db "${database[@]}" --skip-test-db >"$dir/install.log" 2>&1
start mariadbd "${database[@]}" --socket="$dir/database.socket" --bind-address=127.0.0.1 --port=$((port + 3))
await mariadb --no-defaults --socket="$dir/database.socket" \
    --execute="grant all on *.* to slurm@'127.0.0.1' identified by '$password'"
await test -S "$dir/munge.socket"
start slurmdbd -D
await sacctmgr --immediate add cluster interlayer
sacctmgr --immediate add account lab,other >>"$dir/accounts.log"
sacctmgr --immediate add user nobody account=lab,other defaultaccount=other >>"$dir/accounts.log"
start slurmctld -D
start slurmd -D -N localhost
is_idle() { [ "$(timeout 5 sinfo --noheader --partition=test --format=%T)" = idle ]; }
await is_idle

INTERLAYER_TEST_CLUSTER=1 "$1" --ignored --test-threads 1 slurm::
