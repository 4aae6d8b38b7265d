"""Modes and a load in, a response out. No solver knows what structure it shakes."""
