"""Sets as formulas over affine atoms, and their reduction to signed sums of systems."""
