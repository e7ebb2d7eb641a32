"""Making one run. From the outside in:

client       the command of the Snakemake job; it hands the job to the fork server, and waits
fork_server  has loaded the kernels, and forks a process for the job
job          takes the job's lock, and writes its record unless the machine was at fault
attempt      sets the limits, runs the algorithm under the watchdog, and judges how it ended

`tightness` is the job that samples a graph's nodes.
"""
