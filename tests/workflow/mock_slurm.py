"""Slurm's commands, for faults that a real one will not show on demand: mock_slurm.py FOLDER COMMAND [ARGUMENTS].

Each call of sbatch takes its fate from the next line of FOLDER/fates: `lose`, an error that begins with "sbatch:", or a
state in which the job stays unrun, with a reason after a blank. After the last line jobs run, before sbatch returns,
with their request in $ALLOCATION_MB. sacct never lists a job.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

folder, command, arguments = Path(sys.argv[1]), sys.argv[2], sys.argv[3:]
words = " ".join(arguments)
with (folder / "calls").open("a") as calls:
    print(json.dumps([command, *arguments]), file=calls)
states = {path.stem: path.read_text() for path in folder.glob("*.state")}


def sbatch():
    number = (folder / "calls").read_text().count('["sbatch"')
    fate = dict(enumerate((folder / "fates").read_text().splitlines(), 1)).get(number)
    if fate is None:
        settings = os.environ | {"ALLOCATION_MB": re.search(r"--mem=(\d+)", words)[1], "SLURM_JOB_ID": str(number)}
        with (folder / f"{number}.log").open("w") as log:
            failed = subprocess.run(["sh", arguments[-1]], env=settings, stdout=log, stderr=log).returncode
        fate = "FAILED" if failed else "COMPLETED"
    if fate.startswith("sbatch:"):
        sys.exit(fate)
    if fate != "lose":
        (folder / f"{number}.state").write_text(fate)
    print(f"{number};far")


if command == "sbatch":
    sbatch()
elif command == "squeue" and (folder / "down").exists():
    sys.exit("slurm_load_jobs error: Unable to contact slurm controller")
elif command == "squeue" and (asked := re.search(r"--jobs=(\S+)", words)):
    if asked[1] not in states or "--clusters=far" not in arguments:
        sys.exit("slurm_load_jobs error: Invalid job id specified")
    print(f"CLUSTER: far\n{states[asked[1]]}")
elif command == "squeue" and "--clusters=far" in arguments:
    print("CLUSTER: far", *(f"{number}|{state.replace(' ', '|')}" for number, state in states.items()), sep="\n")
