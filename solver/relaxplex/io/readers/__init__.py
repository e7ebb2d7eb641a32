"""One reader per format, on top of three layers: `unpack` gives bytes, `lines` gives text, `scan` gives numbers."""
