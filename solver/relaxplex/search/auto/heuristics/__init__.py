"""Finding large k-plexes, with no proof.

start         a first k-plex, and the core that could hold a larger one
local_search  what the schedule calls
windows       the part of a large graph that is walked next
walk          the moves, and how they are chosen
board         a k-plex, with the counters that rate every move at once
"""
