"""The rules of ANSI C37.010 and of IEC 60909, and what they have in common."""
