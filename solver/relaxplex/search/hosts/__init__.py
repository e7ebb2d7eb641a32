"""The paper's four solvers: `maplex` and `disemkp` on `whole_graph`, and `kplexs` and `kplex` on `two_hop`."""
