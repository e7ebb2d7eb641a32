"""The paper's four solvers: `maplex` and `disemkp` on the shared `lists`, and `kplexs` and `kplex` on `two_hop`."""
