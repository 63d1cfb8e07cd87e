"""The fallback for every question: counts of the part with a few more rows."""
