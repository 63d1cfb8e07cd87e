"""Input that is not plain rows: constraints, Sage's objects, and the files of other programs."""
