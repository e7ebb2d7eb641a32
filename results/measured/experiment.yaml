{
 "format_version": 2,
 "name": "measured-grid",
 "graphs": [
  {
   "name": "brock200_2",
   "benchmark": "dimacs2",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "C125.9",
   "benchmark": "dimacs2",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "c-fat200-1",
   "benchmark": "dimacs2",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "gen200_p0.9_44",
   "benchmark": "dimacs2",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "hamming6-4",
   "benchmark": "dimacs2",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "johnson8-2-4",
   "benchmark": "dimacs2",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "MANN_a9",
   "benchmark": "dimacs2",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "p_hat300-1",
   "benchmark": "dimacs2",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "san200_0.7_1",
   "benchmark": "dimacs2",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "sanr200_0.7",
   "benchmark": "dimacs2",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "bio-dmela",
   "benchmark": "realworld",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "ca-AstroPh",
   "benchmark": "realworld",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "ia-enron-large",
   "benchmark": "realworld",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "soc-slashdot",
   "benchmark": "realworld",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "socfb-UCSB37",
   "benchmark": "realworld",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "tech-p2p-gnutella",
   "benchmark": "realworld",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "web-indochina-2004",
   "benchmark": "realworld",
   "k": [
    2,
    3,
    4,
    5,
    6,
    7,
    10,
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
   "name": "RelaxGCB-Maplex",
   "external": null
  },
  {
   "name": "RelaxPUB-Maplex",
   "external": null
  },
  {
   "name": "Norules-Maplex",
   "external": null
  },
  {
   "name": "kPlexS",
   "external": null
  },
  {
   "name": "RelaxGCB-kPlexS",
   "external": null
  },
  {
   "name": "RelaxPUB-kPlexS",
   "external": null
  },
  {
   "name": "Norules-kPlexS",
   "external": null
  },
  {
   "name": "GCBPUB-kPlexS",
   "external": null
  },
  {
   "name": "Dise-kPlexS",
   "external": null
  },
  {
   "name": "DiseMKP",
   "external": null
  },
  {
   "name": "RelaxGCB-DiseMKP",
   "external": null
  },
  {
   "name": "RelaxPUB-DiseMKP",
   "external": null
  },
  {
   "name": "Norules-DiseMKP",
   "external": null
  },
  {
   "name": "GCBPUB-DiseMKP",
   "external": null
  },
  {
   "name": "KPLEX",
   "external": null
  },
  {
   "name": "RelaxGCB-KPLEX",
   "external": null
  },
  {
   "name": "RelaxPUB-KPLEX",
   "external": null
  },
  {
   "name": "Norules-KPLEX",
   "external": null
  },
  {
   "name": "GCBPUB-KPLEX",
   "external": null
  },
  {
   "name": "Dise-KPLEX",
   "external": null
  },
  {
   "name": "auto",
   "external": null
  }
 ],
 "time_limit": 3.0,
 "wall_time_limit": 34.5,
 "memory_limit_mb": 8000,
 "count_only_proofs": false,
 "graph_dirs": [],
 "download": {},
 "forecast": false,
 "forecast_check": 0.02,
 "forecast_seed": 0
}
