"""Doing a job: its tasks on threads or executors, and its progress."""
