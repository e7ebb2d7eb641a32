"""Keeping what runs found: one file each, which answers every cut-off that it can."""
