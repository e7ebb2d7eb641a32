"""How an algorithm is called on one instance: ours by `builtin`, and a researcher's program by `external`.

`compiling` prepares ours for their runs, and measures the `tree_digest` of each variant. `plugged` loads a researcher's
plug-ins, and `plugin_steps` checks and compiles them.
"""
