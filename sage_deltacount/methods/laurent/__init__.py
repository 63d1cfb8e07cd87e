"""The paper's algorithm as printed, but for its slips, on Sage's own objects."""
