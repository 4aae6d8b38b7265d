"""Loads: wind, and earthquakes as recorded or as modulated noise."""
