"""The integer points themselves, in lexicographic order of the user's coordinates."""
