"""Structures: a load goes in and a ``Response`` comes out."""
