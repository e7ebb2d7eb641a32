"""The target `prove`: one search as rounds of jobs. The library splits, runs and checks the parts.

rounds   how long the parts of a round run, and what Snakemake is told about it
archive  the files of one proof: each job's steps and parts, and the best k-plex
jobs     the two kinds of job: one splits the open work, and the other runs a part
table    results/<name>/proofs.csv
"""
