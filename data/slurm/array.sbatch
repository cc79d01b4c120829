#!/bin/bash
# Run a study as a job array. The arguments are the number of shards, then those of `selsp run`.
# Submit it with selsp's environment active:
#
#     sbatch --array=0-63 --time=1:00:00 array.sbatch 64 study=NAME store=FOLDER
#
# To run again the shards that `selsp status` names as missing, change only --array.
#SBATCH --job-name=selsp
#SBATCH --ntasks=1
#SBATCH --signal=B:TERM@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if [[ ! -v SLURM_ARRAY_TASK_ID || ! ${1:-} =~ ^[0-9]+$ ]]; then
  echo "Error: submit this as in: sbatch --array=0-63 array.sbatch 64 study=NAME store=FOLDER" >&2
  exit 2
fi
shards=$1
shift

cpus=${SLURM_CPUS_PER_TASK:-1}
if ((cpus > 1)); then
  engine=(engine=ray engine.address=null engine.workers="$cpus")
else
  # One CPU needs no Ray. A cell may have the job's memory less selsp's own 500 MB, so that a cell
  # which wants more fails by name and does not end the shard.
  engine=(engine=inline)
  megabytes=${SLURM_MEM_PER_NODE:-${SLURM_MEM_PER_CPU:-0}}
  ((megabytes < 1000)) || engine+=(engine.memory=$((megabytes - 500))MB)
fi

exec selsp run "${engine[@]}" "$@" shard="$SLURM_ARRAY_TASK_ID/$shards"
