"""What Maplex and DiseMKP share: a search over one bit matrix, in which each depth owns an ordered list."""
