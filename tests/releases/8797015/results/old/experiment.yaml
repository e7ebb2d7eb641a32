{
 "format_version": 1,
 "name": "old",
 "graphs": [
  {
   "name": "johnson8-2-4",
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
   "name": "keller4",
   "benchmark": "dimacs2",
   "k": [
    4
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
  }
 ],
 "time_limit": 0.5,
 "wall_time_limit": 30.75,
 "memory_limit_mb": 32000,
 "count_only_proofs": false,
 "graph_dirs": [],
 "download": {
  "offline": true
 }
}
