"""Signs a report's PDF, checks its signatures, and reads what it carries. `guard` is free of pyHanko."""
