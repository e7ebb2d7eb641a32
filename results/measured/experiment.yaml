{
 "format_version": 2,
 "name": "measured-grid",
 "graphs": [
  {
   "name": "brock200_1",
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
   "name": "brock200_3",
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
   "name": "brock200_4",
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
   "name": "brock400_1",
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
   "name": "brock400_2",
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
   "name": "brock400_3",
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
   "name": "brock400_4",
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
   "name": "brock800_1",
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
   "name": "brock800_2",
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
   "name": "brock800_3",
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
   "name": "brock800_4",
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
   "name": "c-fat200-2",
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
   "name": "c-fat200-5",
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
   "name": "c-fat500-1",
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
   "name": "c-fat500-10",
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
   "name": "c-fat500-2",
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
   "name": "c-fat500-5",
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
   "name": "C1000.9",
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
   "name": "C2000.9",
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
   "name": "C250.9",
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
   "name": "C500.9",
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
   "name": "DSJC1000.5",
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
   "name": "DSJC500.5",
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
   "name": "gen200_p0.9_55",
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
   "name": "gen400_p0.9_55",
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
   "name": "gen400_p0.9_65",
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
   "name": "gen400_p0.9_75",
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
   "name": "hamming10-2",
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
   "name": "hamming10-4",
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
   "name": "hamming6-2",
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
   "name": "hamming8-2",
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
   "name": "hamming8-4",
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
   "name": "johnson16-2-4",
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
   "name": "johnson32-2-4",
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
   "name": "johnson8-4-4",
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
   "name": "keller4",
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
   "name": "keller5",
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
   "name": "keller6",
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
   "name": "MANN_a27",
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
   "name": "MANN_a45",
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
   "name": "MANN_a81",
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
   "name": "p_hat1000-1",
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
   "name": "p_hat1000-2",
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
   "name": "p_hat1000-3",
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
   "name": "p_hat1500-1",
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
   "name": "p_hat1500-2",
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
   "name": "p_hat1500-3",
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
   "name": "p_hat300-2",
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
   "name": "p_hat300-3",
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
   "name": "p_hat500-1",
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
   "name": "p_hat500-2",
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
   "name": "p_hat500-3",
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
   "name": "p_hat700-1",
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
   "name": "p_hat700-2",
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
   "name": "p_hat700-3",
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
   "name": "san1000",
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
   "name": "san200_0.7_2",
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
   "name": "san200_0.9_1",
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
   "name": "san200_0.9_2",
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
   "name": "san200_0.9_3",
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
   "name": "san400_0.5_1",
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
   "name": "san400_0.7_1",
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
   "name": "san400_0.7_2",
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
   "name": "san400_0.7_3",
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
   "name": "san400_0.9_1",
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
   "name": "sanr200_0.9",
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
   "name": "sanr400_0.5",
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
   "name": "sanr400_0.7",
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
   "name": "bio-celegans",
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
   "name": "bio-diseasome",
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
   "name": "bio-yeast",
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
   "name": "ca-CondMat",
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
   "name": "ca-CSphd",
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
   "name": "ca-dblp-2012",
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
   "name": "ca-Erdos992",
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
   "name": "ca-GrQc",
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
   "name": "ca-HepPh",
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
   "name": "ca-netscience",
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
   "name": "ia-email-EU",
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
   "name": "ia-email-univ",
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
   "name": "ia-enron-only",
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
   "name": "ia-fb-messages",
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
   "name": "ia-infect-dublin",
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
   "name": "ia-infect-hyper",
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
   "name": "ia-reality",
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
   "name": "inf-power",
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
   "name": "rec-amazon",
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
   "name": "rt-retweet",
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
   "name": "rt-twitter-copen",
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
   "name": "scc_infect-hyper",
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
   "name": "soc-brightkite",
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
   "name": "soc-dolphins",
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
   "name": "soc-douban",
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
   "name": "soc-epinions",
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
   "name": "soc-gowalla",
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
   "name": "soc-karate",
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
   "name": "soc-twitter-follows",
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
   "name": "soc-wiki-Vote",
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
   "name": "socfb-Berkeley13",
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
   "name": "socfb-CMU",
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
   "name": "socfb-Duke14",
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
   "name": "socfb-MIT",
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
   "name": "socfb-OR",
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
   "name": "socfb-Stanford3",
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
   "name": "socfb-UCLA",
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
   "name": "socfb-UConn",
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
   "name": "socfb-Wisconsin87",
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
   "name": "tech-as-caida2007",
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
   "name": "tech-internet-as",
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
   "name": "tech-RL-caida",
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
   "name": "tech-routers-rf",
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
   "name": "tech-WHOIS",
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
   "name": "web-BerkStan",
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
   "name": "web-edu",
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
   "name": "web-google",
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
  },
  {
   "name": "web-polblogs",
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
   "name": "web-spam",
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
   "name": "web-webbase-2001",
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
 "time_limit": 30.0,
 "wall_time_limit": 75.0,
 "memory_limit_mb": 8000,
 "count_only_proofs": false,
 "graph_dirs": [],
 "download": {},
 "forecast": true,
 "forecast_check": 0.02,
 "forecast_seed": 0
}
