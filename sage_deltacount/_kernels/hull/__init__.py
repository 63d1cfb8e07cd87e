"""Convex hulls: their facets, and a triangulation."""
