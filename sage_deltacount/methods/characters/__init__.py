"""The fast route: the paper's recurrence, diagonalised by the characters of each cone's group."""
