"""Upper bounds on the optimum, for a search that may be stopped before its proof ends.

Each is a generator. It tightens the run's bound as it goes, and yields the work of each short step.

portfolio    shares the work among them; colourings
probes       proofs against sizes well above the best known
relaxation   an eigenvalue bound with ever better weights, made rigorous by `linear_algebra`
densest      for a sparse core, the relaxation of its densest part and a probe of the rest
inertia      for a sparse complement, a count of the eigenvalues of its matrix with signs
pieces       for a small optimum, a knapsack over the components of the core
"""
