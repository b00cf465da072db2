"""Gives harmless stand-ins to real readers, before and after defusing."""
