{
 "format_version": 2,
 "name": "measured-table1",
 "graphs": [
  {
   "name": "brock200_3",
   "benchmark": "dimacs2",
   "k": [
    2
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "brock200_4",
   "benchmark": "dimacs2",
   "k": [
    2
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "C125.9",
   "benchmark": "dimacs2",
   "k": [
    2,
    15
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "keller4",
   "benchmark": "dimacs2",
   "k": [
    2
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "san200_0.9_1",
   "benchmark": "dimacs2",
   "k": [
    2
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "sanr200_0.7",
   "benchmark": "dimacs2",
   "k": [
    2
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "socfb-Duke14",
   "benchmark": "realworld",
   "k": [
    2
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "hamming6-2",
   "benchmark": "dimacs2",
   "k": [
    3
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "MANN_a81",
   "benchmark": "dimacs2",
   "k": [
    3
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "p_hat300-2",
   "benchmark": "dimacs2",
   "k": [
    3
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "soc-slashdot",
   "benchmark": "realworld",
   "k": [
    3
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "tech-WHOIS",
   "benchmark": "realworld",
   "k": [
    3
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "c-fat200-1",
   "benchmark": "dimacs2",
   "k": [
    6
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "san200_0.7_1",
   "benchmark": "dimacs2",
   "k": [
    6
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "san200_0.7_2",
   "benchmark": "dimacs2",
   "k": [
    6
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "socfb-Berkeley13",
   "benchmark": "realworld",
   "k": [
    6
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "socfb-MIT",
   "benchmark": "realworld",
   "k": [
    6
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "soc-gowalla",
   "benchmark": "realworld",
   "k": [
    6
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "bio-dmela",
   "benchmark": "realworld",
   "k": [
    10
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "ia-enron-large",
   "benchmark": "realworld",
   "k": [
    10
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "tech-RL-caida",
   "benchmark": "realworld",
   "k": [
    10
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  },
  {
   "name": "bio-diseasome",
   "benchmark": "realworld",
   "k": [
    15
   ],
   "synthetic": false,
   "path": null,
   "format": null,
   "generator": null,
   "parameters": {},
   "version": ""
  }
 ],
 "algorithms": [
  {
   "name": "Maplex",
   "external": null
  },
  {
   "name": "RelaxPUB-Maplex",
   "external": null
  },
  {
   "name": "kPlexS",
   "external": null
  },
  {
   "name": "RelaxPUB-kPlexS",
   "external": null
  },
  {
   "name": "DiseMKP",
   "external": null
  },
  {
   "name": "RelaxPUB-DiseMKP",
   "external": null
  },
  {
   "name": "KPLEX",
   "external": null
  },
  {
   "name": "RelaxPUB-KPLEX",
   "external": null
  }
 ],
 "time_limit": 1800.0,
 "wall_time_limit": 2730.0,
 "memory_limit_mb": 8000,
 "count_only_proofs": false,
 "graph_dirs": [],
 "download": {},
 "forecast": true,
 "forecast_check": 0.02,
 "forecast_seed": 0
}
