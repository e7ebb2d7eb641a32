"""A reader for each file format other than delimited text, and `detect`, which tells the format."""
