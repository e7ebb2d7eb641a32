"""The two kinds of job of a proof. Each runs in a fork of the fork server."""

import json
import time
from pathlib import Path

import numpy as np

from relaxplex.proofs import parts
from relaxplex.proofs.steps import WHOLE, Cover, check_cover
from relaxplex.variants import AUTO
from relaxplex_harness.algorithms import builtin
from relaxplex_harness.config.digests import proof_digest
from relaxplex_harness.config.experiment import Experiment, launches_dir
from relaxplex_harness.locks import hold
from relaxplex_harness.proving.archive import Archive, Entry
from relaxplex_harness.proving.rounds import PART, SPLIT, JobTime, Limits, Round, part_seconds, undivided_seconds
from relaxplex_harness.proving.table import Summary, update_table, write_rows

_SAVE_SECONDS = 300
"""A part saves its work, and looks for a larger k-plex of another part, after so much CPU time."""
_STALLED_ROUNDS = 10


def load() -> None:
    """What all jobs have in common. The digest is taken now, so that it is that of the loaded code."""
    proof_digest()
    builtin.load(AUTO.name, forecasts=False)


def run_named(launch_file: str, graph: str, k: str, job: str, round_file: str, *arguments: str) -> None:
    load()
    experiment, start = Experiment.load(launch_file), time.process_time()
    archive = Archive(experiment, experiment.graph(graph), int(k))
    if job == PART:
        return run_part(experiment, archive, Path(round_file), int(arguments[0]), start)
    limits = Limits(int(arguments[0]), *map(float, arguments[1:]))
    if experiment.missing_path(archive.spec).exists():
        return Round("").write(Path(round_file))
    return next_round(experiment, archive, limits, start).write(Path(round_file))


def run_part(experiment: Experiment, archive: Archive, round_file: Path, index: int, start: float) -> None:
    """A job that is run again carries on from its file, for the rest of its time."""
    plan = Round.read(round_file)
    if plan.solver_digest != proof_digest():
        raise OSError("the solver's code has changed since the launch began")
    (identity, source), name = plan.parts[index], f"{plan.number}-{index}"
    with hold(launches_dir(experiment) / "parts.lock", f"{archive.folder}/{name}"):
        steps, spent = [], 0.0
        if entry := archive.read(name):
            if not entry.steps[-1].left:
                return
            steps, spent, source, [identity] = entry.steps, entry.time.cpu_seconds, name, entry.steps[-1].left
        part = archive.part(source, identity) if source else None
        if source and part is None:
            return  # The next round finds the damage, and mends it.
        # The next launch removes the round's file, and deals out the work anew.
        while (seconds := plan.seconds - sum(step.seconds for step in steps)) > 0 and round_file.exists():
            seconds = min(seconds, _SAVE_SECONDS)
            step, left = parts.run_part(archive.graph, archive.k, part, seconds, archive.best())
            archive.offer(step.plex)
            steps.append(step)
            used = JobTime(plan.number, PART, round(spent + time.process_time() - start, 3))
            archive.write(name, Entry(used, steps), left)
            if not left:
                return
            if step.interrupted:
                # Its work is saved, and the job counts as failed.
                raise KeyboardInterrupt
            if step.seconds < seconds:
                return  # It has tried the roots that it was to shave.
            [part] = left


def next_round(experiment: Experiment, archive: Archive, limits: Limits, start: float) -> Round:
    """Check what the finished jobs cover, and split the rest."""
    entries, cover, pool = _open_work(archive)
    number = 1 + max((entry.time.round for entry in entries.values()), default=0)
    if not entries and any(archive.folder.parent.glob("*/*.zip")):
        print(f"The solver's code has changed, so the proof in {archive.folder.parent} starts anew.")
    for name, reason in _unused(entries, cover).items():
        if entries[name].time.round == number - 1:
            print(f"Job {name} in {archive.folder} does not count: {reason}.")
    if pool and _is_stalled(entries, number, limits):
        raise OSError(f"slice_seconds is too short: a job needs more than {limits.longest:g} s to reach the search")
    forecast, seconds = None, limits.shortest
    if pool:
        best = max(archive.best(), list(cover.plex), key=len)
        step, left = parts.split(archive.graph, archive.k, pool, limits.parts, best, seconds_each=limits.shortest)
        archive.offer(step.plex)
        forecast, past = sum(step.forecasts), _times(entries, cover)
        if not (seconds := undivided_seconds(limits, forecast, past)):
            seconds = part_seconds(limits, step.forecasts, past)
            entries[str(number)] = entry = Entry(JobTime(number, SPLIT, round(time.process_time() - start, 3)), [step])
            archive.write(str(number), entry, left)
            cover = _cover(archive, entries)
    summary, holders = _summary(archive, entries, cover, forecast), _holders(entries)
    write_rows(archive.folder / "times.csv", JobTime._fields, _times(entries, cover))
    update_table(experiment, archive.folder, summary)
    still_open = [(identity, holders.get(identity)) for identity in cover.open]
    return Round(summary.in_words(), proof_digest(), number, seconds, still_open)


def _is_stalled(entries: dict[str, Entry], number: int, limits: Limits) -> bool:
    """Preprocessing cannot be resumed, so jobs that are shorter than it would go on for ever."""
    recent = [entry for entry in entries.values() if entry.time.round >= number - _STALLED_ROUNDS]
    longest = all(entry.time.cpu_seconds >= limits.longest for entry in recent if entry.time.job == PART)
    return number > _STALLED_ROUNDS and longest and not any(step.nodes for entry in recent for step in entry.steps)


def _open_work(archive: Archive) -> tuple[dict[str, Entry], Cover, list[bytes]]:
    """The sound files, what they cover, and the parts that are open. The other files are set aside."""
    entries = {}
    for name, entry in archive.entries().items():
        if entry:
            entries[name] = entry
        else:
            print(f"{archive.set_aside(name)} is damaged or of other code; its work is done again.")
    while True:
        cover, holders = _cover(archive, entries), _holders(entries)
        pool = {identity: archive.part(holders[identity], identity) for identity in cover.open if identity != WHOLE}
        if not (damaged := {holders[identity] for identity, part in pool.items() if part is None}):
            return entries, cover, [part for part in pool.values() if part]
        for name in damaged:
            del entries[name]
            print(f"{archive.set_aside(name)} is damaged; its work is done again.")


def _cover(archive: Archive, entries: dict[str, Entry]) -> Cover:
    return check_cover(archive.graph, archive.k, [step for entry in entries.values() for step in entry.steps])


def _holders(entries: dict[str, Entry]) -> dict[str, str]:
    """For each part, the job that left it."""
    return {identity: name for name, entry in entries.items() for step in entry.steps for identity in step.left}


def _unused(entries: dict[str, Entry], cover: Cover) -> dict[str, str]:
    """The jobs that do not count, each with the reason."""
    reasons = {id(step): reason for step, reason in cover.unused}
    return {name: reasons[id(entry.steps[0])] for name, entry in entries.items() if id(entry.steps[0]) in reasons}


def _used(entries: dict[str, Entry], cover: Cover) -> list[Entry]:
    unused = _unused(entries, cover)
    return [entry for name, entry in entries.items() if name not in unused]


def _times(entries: dict[str, Entry], cover: Cover) -> list[JobTime]:
    return sorted((entry.time for entry in _used(entries, cover)), key=lambda time: time.round)


def _summary(archive: Archive, entries: dict[str, Entry], cover: Cover, forecast: float | None) -> Summary:
    used = _used(entries, cover)
    return Summary(
        graph=archive.spec.name,
        k=archive.k,
        status="optimal" if cover.optimal else "open",
        size=cover.size,
        upper_bound=cover.upper_bound,
        parts=sum(entry.time.job == PART for entry in used),
        nodes=sum(step.nodes for entry in used for step in entry.steps),
        cpu_seconds=round(sum(entry.time.cpu_seconds for entry in used), 1),
        forecast_seconds=None if cover.optimal or forecast is None else float(f"{forecast:.2g}"),
        solver_digest=proof_digest(),
        vertices=json.dumps(archive.graph.labels_of(np.sort(np.array(cover.plex, np.int32))), separators=(",", ":")),
    )
