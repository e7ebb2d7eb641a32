# The paper's Table 1 at the paper's own cut-off, so that our trees can stand beside the paper's.
#
# The rule, fixed before any run: every instance of Table 1 whose graph has a fingerprint in the catalogue (23 of 30),
# with the table's eight algorithms.
name: measured-table1
graphs:
  - {name: brock200_3, k: [2]}
  - {name: brock200_4, k: [2]}
  - {name: C125.9, k: [2, 15]}
  - {name: keller4, k: [2]}
  - {name: san200_0.9_1, k: [2]}
  - {name: sanr200_0.7, k: [2]}
  - {name: socfb-Duke14, k: [2]}
  - {name: hamming6-2, k: [3]}
  - {name: MANN_a81, k: [3]}
  - {name: p_hat300-2, k: [3]}
  - {name: soc-slashdot, k: [3]}
  - {name: tech-WHOIS, k: [3]}
  - {name: c-fat200-1, k: [6]}
  - {name: san200_0.7_1, k: [6]}
  - {name: san200_0.7_2, k: [6]}
  - {name: socfb-Berkeley13, k: [6]}
  - {name: socfb-MIT, k: [6]}
  - {name: soc-gowalla, k: [6]}
  - {name: bio-dmela, k: [10]}
  - {name: ia-enron-large, k: [10]}
  - {name: tech-RL-caida, k: [10]}
  - {name: bio-diseasome, k: [15]}
k: [2, 3, 6, 10, 15]
algorithms: [Maplex, RelaxPUB-Maplex, kPlexS, RelaxPUB-kPlexS, DiseMKP, RelaxPUB-DiseMKP, KPLEX, RelaxPUB-KPLEX]
time_limit: 1800
forecast: true
memory_limit_mb: 8000
