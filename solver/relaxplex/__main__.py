"""`python -m relaxplex`."""

from relaxplex.cli import main

if __name__ == "__main__":
    main()
