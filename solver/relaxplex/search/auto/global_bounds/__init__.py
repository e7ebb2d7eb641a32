"""Upper bounds for a search that may be stopped before its proof ends.

The `bound` shares work among these sources. Each is a generator. It tightens the run's bound as it goes, and
yields the work of each short step.

colouring    first fit, and then again and again class by class
relaxation   an eigenvalue bound, with ever better `weights`, made rigorous by a `certificate`
inertia      for a sparse complement, a count of the eigenvalues of its matrix with signs
pieces       for a small optimum, a knapsack over the components of the core
probes       the proof itself, against sizes well above the best known
"""
