# The names that prove.smk uses.

import itertools

from relaxplex_harness.proving.rounds import Round

ROUND_FILE = f"{MARKERS}/proofs/{{graph}}/k{{k}}/{{round}}.json"
PART_MARKER = f"{MARKERS}/proofs/{{graph}}/k{{k}}/{{round}}/{{part}}"


@cache
def read_round(path):
    """A round is first read when it has just been dealt out, so this also tells the user."""
    plan = Round.read(path)
    if IS_MAIN and plan.news:
        logger.info(plan.news, extra={"proof_parts": len(plan.parts)})
    return plan


def proof_markers(wildcards):
    return [
        f"{LAUNCH.directory}/proofs/{graph.key}/k{k}/ended"
        for graph in EXPERIMENT.graphs
        for k in graph.k
    ]


def last_round(wildcards):
    """Snakemake asks again after each round."""
    for number in itertools.count():
        path = checkpoints.split_proof.get(**wildcards, round=number).output[0]
        if not read_round(str(path)).parts:
            return path


def previous_parts(wildcards):
    if wildcards.round == "0":
        return [
            f"{LAUNCH.directory}/graphs/{wildcards.graph}",
            f"{LAUNCH.directory}/compiled_auto",
        ]
    previous = {**wildcards, "round": int(wildcards.round) - 1}
    parts = read_round(ROUND_FILE.format(**previous)).parts
    return [PART_MARKER.format(**previous, part=part) for part in range(len(parts))]


def round_limits(wildcards):
    slots = SNAKEMAKE.job_limit or SNAKEMAKE.cores
    settings = build.proof_settings(config)
    return list(scheduling.round_limits(*settings, slots, SUBMITS, LONGEST))


def part_minutes(wildcards):
    return scheduling.part_minutes(read_round(ROUND_FILE.format(**wildcards)).seconds)
