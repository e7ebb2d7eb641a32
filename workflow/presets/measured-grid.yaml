# The grid of the published run: with measured-table1.yaml, about two hours on two cores.
#
# The graphs follow a rule that was fixed before any run, and that looks at no outcome. Only graphs with a fingerprint
# in the catalogue are considered, and only families with at least four of them.
#   DIMACS2:    each family's smallest graph, by vertices, then edges, then name.
#   Real-world: each family's graph with the most edges, up to 500,000.
name: measured-grid
graphs:
  - brock200_2
  - C125.9
  - c-fat200-1
  - gen200_p0.9_44
  - hamming6-4
  - johnson8-2-4
  - MANN_a9
  - p_hat300-1
  - san200_0.7_1
  - sanr200_0.7
  - bio-dmela
  - ca-AstroPh
  - ia-enron-large
  - soc-slashdot
  - socfb-UCSB37
  - tech-p2p-gnutella
  - web-indochina-2004
k: [2, 3, 4, 5, 6, 7, 10, 15]
algorithms: [paper, auto]
time_limit: 3
memory_limit_mb: 8000
