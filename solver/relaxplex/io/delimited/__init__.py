"""Edge lists and tables: splitting rows, finding the header and the two columns, and reading the edges."""
