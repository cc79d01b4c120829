defaults:
  - _self_
  - engine: ray
  - study@_global_: demo

size: full # or smoke: every method of the study on a few small instances
store: selsp-store # a folder or an s3:// URI
seed: 0 # or a list; of planning and evaluation, since a generator has a seed of its own
only: [] # the names of the instances to keep; none keeps all
shard: null # K/N computes share K of N, counted from 0, as one task of a job array
recompute: false # compute even the cells that are stored
report: true # end by writing the study's report
verbose: false # show what Ray, Prefect and the workers print

# For `selsp serve`.
refresh:
  studies: [] # none: the study on the command line, or else those of the scoreboard
  cron: "0 2 * * *"
  interval: null # seconds between refreshes; replaces cron
  timezone: UTC
  compute: changed # or all, or new_seed
  port: 4200 # of the Prefect server on loopback, unless PREFECT_API_URL names one
