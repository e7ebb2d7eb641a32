"""Upper bounds for a search that may be stopped before its proof ends.

The `ceiling` shares work among these sources. Each is a generator. It tightens the run's bound as it goes, and
yields the work of each short step.

colouring    first fit, and then again and again class by class
relaxation   an eigenvalue bound, with ever better `weights`, made rigorous by a `certificate`
probes       the proof itself, against sizes well above the best known
"""
