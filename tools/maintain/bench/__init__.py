"""Measures whole programs, and prints tables for the docs."""
