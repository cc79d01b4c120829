#!/bin/bash
# A Slurm of two nodes, which lasts until standard input closes. It must be run in new network,
# mount, host-name and process namespaces, in a folder that holds slurm.conf. Each node has its own
# name, address and $RAY_TMPDIR.
set -euo pipefail

ip link set lo up
ip address add 10.0.0.1/32 dev lo
ip address add 10.0.0.2/32 dev lo
printf '127.0.0.1 localhost\n10.0.0.1 node1\n10.0.0.2 node2\n' >hosts
mount --bind hosts /etc/hosts
hostname node1

head -c 128 /dev/urandom >munge.key
chmod 600 munge.key
munged --foreground --force --socket="$PWD/munge.socket" --key-file="$PWD/munge.key" \
  --pid-file="$PWD/munge.pid" --seed-file="$PWD/munge.seed" 2>munge.log &
until [[ -S munge.socket ]]; do sleep 0.1; done

slurmctld -D 2>slurmctld.log &
for node in node1 node2; do
  mkdir "$node" "$node-tmp"
  unshare --mount --uts sh -c \
    "hostname $node && mount --bind $node-tmp $RAY_TMPDIR && exec slurmd -D -N $node" 2>"$node.log" &
done
echo started
cat >/dev/null
