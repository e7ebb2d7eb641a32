{
 "format_version": 2,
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
   "name": "mine",
   "benchmark": "own",
   "k": [
    2
   ],
   "synthetic": false,
   "path": "mine.txt",
   "format": null,
   "generator": null,
   "parameters": {},
   "version": "73f6a420e5"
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
   "name": "auto",
   "external": null
  },
  {
   "name": "script",
   "external": {
    "command": "sh script.sh {k}",
    "input_format": "dimacs",
    "patterns": {
     "size": "size (\\d+)",
     "timeout": "gave up"
    }
   }
  }
 ],
 "time_limit": 5.0,
 "wall_time_limit": 37.5,
 "memory_limit_mb": 32000,
 "count_only_proofs": false,
 "graph_dirs": [],
 "download": {
  "offline": true
 },
 "forecast": false,
 "forecast_check": 0.02,
 "forecast_seed": 0
}
