"""Users' bounds and group rules. docs/reference/plugins.md says what they see.

    variant      a variant with plug-ins, from the user's arguments
    plugin       one function: compiling it, and calling it on a node
    node         the node and its sets in plain Python
    cells        moving a node into and out of the memory that compiled code reads
    attachment   a plug-in's part in one search
    load         a function from "file.py:name"
    mistakes     messages that point at the user's line

`relaxplex.bounds.plugged` is the hosts' side.
"""
