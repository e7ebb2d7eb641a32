"""Slurm's commands, for faults that a real one will not show on demand: mock_slurm.py FOLDER COMMAND [ARGUMENTS].

Each call of sbatch takes its fate from the next line of FOLDER/fates: refuse, reject, lose, or a final state in which
the job ends unrun. After the last line jobs run, before sbatch returns, with their request in $ALLOCATION_MB.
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
    fate = dict(enumerate((folder / "fates").read_text().split(), 1)).get(number)
    if fate == "refuse":
        sys.exit("sbatch: error: QOSMaxSubmitJobPerUserLimit")
    if fate == "reject":
        sys.exit("sbatch: error: invalid partition specified: none")
    if fate is None:
        script = next((word.removeprefix("--wrap=") for word in arguments if word.startswith("--wrap=")), None)
        settings = os.environ | {"ALLOCATION_MB": re.search(r"--mem[ =](\d+)", words)[1], "SLURM_JOB_ID": str(number)}
        with (folder / f"{number}.log").open("w") as log:
            job = ["sh", "-c", script] if script else ["sh", arguments[-1]]
            fate = "FAILED" if subprocess.run(job, env=settings, stdout=log, stderr=log).returncode else "COMPLETED"
    if fate != "lose":
        (folder / f"{number}.state").write_text(fate)
    print(f"{number};far")


if command == "sbatch":
    sbatch()
elif command == "srun":
    python = next(i for i, word in enumerate(arguments) if not word.startswith("-"))
    os.execv(arguments[python], arguments[python:])
elif command in ("squeue", "sacct") and (asked := re.search(r"--jobs=(\S+)", words)):
    if asked[1] in states and "--clusters=far" in arguments:
        print(f"CLUSTER: far\n{states[asked[1]]}")
    elif command == "squeue":
        sys.exit("slurm_load_jobs error: Invalid job id specified")
elif command in ("squeue", "sacct") and "--name" in arguments:
    print(*(f"{number}|{state}" for number, state in states.items()), sep="\n")
elif command == "sinfo":
    print("main*")
