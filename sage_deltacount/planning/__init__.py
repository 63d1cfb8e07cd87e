"""Running a count: jobs, their tasks on threads or executors, progress, and the choice of a method."""
