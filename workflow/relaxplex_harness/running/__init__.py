"""Making one run. From the outside in:

client     the command of the Snakemake job; it hands the job to the resident, and waits
resident   has loaded the kernels, and forks a process for the job
job        takes the job's lock, and writes its record unless the machine was at fault
attempt    sets the limits, and judges how the solver ended
watchdog   enforces them, as a process of its own: `forks` starts it for a function, and `limits` for a command
solver     one of our algorithms; `external` is for a researcher's program
"""
