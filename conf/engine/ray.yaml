# A Prefect flow that fans the cells out as Ray tasks.
name: ray
address: ${oc.env:RAY_ADDRESS,null} # HOST:PORT of a cluster; null starts Ray on this machine
workers: null # cells at a time; null uses every core
time_limit: 3600 # seconds a cell
memory: null # the most that a cell may use, such as 4GB or 512MB
