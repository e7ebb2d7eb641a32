"""From bytes to edges: `unpack` gives bytes, `input_file` lines, the scanners fields, and `edges` collects them."""
