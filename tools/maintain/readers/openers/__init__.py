"""Asks real parsers whether defused pixels can end what a header begins."""
