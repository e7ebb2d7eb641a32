# The published sample of nodes on which the bounds are compared. Run it with the target `tightness`, which runs no
# algorithm. docs/reference/tightness.md has the findings.
#
# The rule, fixed before any node was sampled:
# - An instance qualifies if k is 2, 4, 7 or 15, and DiseMKP's published run met 1,000 nodes or more. A DIMACS2 graph must
#   also have at most 500 vertices, so that the true answers of most nodes can be found.
# - A family is the word that a name starts with. Each of DIMACS2 gives two graphs and each of Real-world three, if it has
#   as many: those with the most qualifying instances, then with the fewest vertices, then the first by name.
#
# A search meets the nodes that its own bound leaves open. The host's bound is none of the six, and its nodes are those on
# which TISUB and the two rules have to show their gain.
name: measured-tightness
graphs:
  - brock200_1
  - brock200_2
  - {name: c-fat200-5, k: [4, 7, 15]}
  - {name: c-fat500-10, k: [4, 7, 15]}
  - C125.9
  - C250.9
  - DSJC500.5
  - gen200_p0.9_44
  - gen200_p0.9_55
  - {name: hamming8-2, k: [2, 4, 7]}
  - hamming8-4
  - johnson16-2-4
  - johnson8-4-4
  - keller4
  - {name: MANN_a27, k: [2]}
  - {name: MANN_a9, k: [2]}
  - p_hat300-1
  - p_hat300-2
  - san200_0.9_1
  - san200_0.9_2
  - sanr200_0.7
  - sanr200_0.9
  - {name: bio-diseasome, k: [15]}
  - {name: bio-dmela, k: [7, 15]}
  - {name: ca-CSphd, k: [7, 15]}
  - {name: ca-Erdos992, k: [15]}
  - {name: ca-netscience, k: [15]}
  - {name: ia-email-EU, k: [4, 7, 15]}
  - ia-enron-large
  - {name: ia-fb-messages, k: [4, 7, 15]}
  - {name: rec-amazon, k: [4, 15]}
  - {name: scc_fb-forum, k: [7]}
  - {name: scc_retweet, k: [15]}
  - {name: soc-epinions, k: [2, 4, 15]}
  - soc-gowalla
  - soc-slashdot
  - socfb-CMU
  - socfb-Duke14
  - socfb-MIT
  - {name: tech-p2p-gnutella, k: [7, 15]}
  - {name: tech-RL-caida, k: [4, 7, 15]}
  - {name: tech-WHOIS, k: [2, 4, 15]}
  - {name: web-spam, k: [2, 4, 7]}
k: [2, 4, 7, 15]
# They put the two ablations beside the six bounds.
algorithms: [GCBPUB-DiseMKP, Norules-DiseMKP]
tightness: {host: GCBPUB-DiseMKP, nodes: 200, seconds: 4}
time_limit: 30
memory_limit_mb: 8000
