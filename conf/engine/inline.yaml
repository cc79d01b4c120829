# The same cells in this process, for debugging.
name: inline
workers: 1 # accepted so that a command can switch engines; it is always one
time_limit: null # seconds a cell
memory: null # the most that a cell may use, such as 4GB or 512MB; cells then run in a child process
