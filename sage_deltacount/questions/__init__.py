"""What is asked beyond a count, a folder each. They build on the planner, or on the terms of cones."""
