"""Trades BMP files with other programs, and compares the pixels."""
