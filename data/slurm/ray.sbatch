#!/bin/bash
# Run a study on a Ray cluster that lasts as long as this job. The arguments are those of
# `selsp run`. Submit it with selsp's environment active:
#
#     sbatch --nodes=4 --cpus-per-task=32 --time=4:00:00 ray.sbatch study=NAME store=FOLDER
#
# Two minutes before the time limit, the job stores its finished cells and requeues itself.
#SBATCH --job-name=selsp
#SBATCH --ntasks-per-node=1
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

most_requeues=10 # Or a cell that is longer than the time limit would be tried for ever.
requeues=${SLURM_RESTART_COUNT:-0}

fail() {
  echo "Error: $1" >&2
  exit 2
}

trap 'fail "The job has run out of time before it began. Give --time well over two minutes."' USR1
selsp run --cfg "$@" >/dev/null || exit 2

# Only this job knows the token. It is in no file and on no command line.
RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token
unset RAY_ADDRESS

# Every node has this folder on its own disk. It holds sockets, whose paths must be short.
folder=$(mktemp -d "${RAY_TMPDIR:-/tmp}/ray-XXXXXXXX") || exit 2
trap 'rm -rf "$folder"' EXIT
((${#folder} <= 40)) || fail "RAY_TMPDIR may have 27 characters at most."

start_ray() {
  local host # The address by which other nodes reach this one. Change it to use another network.
  host=$(python -c 'import socket; print(socket.gethostbyname(socket.gethostname()))')
  exec python -P -m selsp.experiment.engines.ray_allocation "$1" "$host" "${@:2}"
}

# A node offers the CPUs and the memory that Slurm gave the job, less 1 GB for Ray itself.
serve_node() {
  local cpus=$SLURM_CPUS_ON_NODE memory=()
  local megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * cpus))}
  ((megabytes <= 1024)) || memory=(--memory=$(((megabytes - 1024) * 2 ** 20)))
  mkdir -m 700 "$folder" 2>/dev/null && trap 'rm -rf "$folder"' EXIT
  [[ -O $folder ]] || fail "Cannot make $folder on $HOSTNAME. Set RAY_TMPDIR to a local folder."
  trap : TERM
  (start_ray node --address="$head" --num-cpus="$cpus" "${memory[@]}" >/dev/null)
}

# Not `ray stop`, which would also end the Ray of your other jobs on these nodes.
clean_up() {
  [[ $nodes ]] && wait "$nodes"
  kill -USR1 "$head_process" 2>/dev/null
  wait "$head_process"
  rm -rf "$folder"
}

start_ray head "$folder" >"$folder/head.log" 2>&1 &
head_process=$! nodes=
trap clean_up EXIT
until [[ -s $folder/address ]]; do
  kill -0 $head_process 2>/dev/null || fail "Ray did not start. $(<"$folder/head.log")"
  sleep 0.2
done
head=$(<"$folder/address")

again=()
((requeues == 0)) || again=(recompute=false) # Finish a recompute; do not start it over.
selsp run "$@" engine=ray engine.address="$head" "${again[@]}" &
driver=$!

# When a job is cancelled, Slurm itself signals the driver, which needs a moment to store its cells.
stopping=
trap 'stopping=cancelled' TERM
trap 'stopping=out_of_time; kill $driver' USR1

# The nodes leave when their input ends, and that is when the driver does.
export folder head
export -f fail start_ray serve_node
tail --pid=$driver -f /dev/null |
  srun --whole --nodes="$SLURM_JOB_NUM_NODES" --ntasks="$SLURM_JOB_NUM_NODES" \
    --ntasks-per-node=1 --cpu-bind=none bash -c serve_node &
nodes=$!

while kill -0 $driver 2>/dev/null; do
  if [[ ! $stopping ]] && ! kill -0 $nodes 2>/dev/null; then
    echo "Error: Ray has ended on every node." >&2
    stopping=no_nodes
    kill $driver
  fi
  sleep 1
done
wait $driver
status=$?

if [[ $stopping == out_of_time ]] && ((status > 128 && requeues < most_requeues)); then
  clean_up
  trap - EXIT TERM
  scontrol requeue "$SLURM_JOB_ID"
fi
exit $status
