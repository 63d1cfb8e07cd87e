"""Sets as formulas over linear atoms, and their presolve. No counting."""
