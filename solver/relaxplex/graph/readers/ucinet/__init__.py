"""UCINET's DL language."""
