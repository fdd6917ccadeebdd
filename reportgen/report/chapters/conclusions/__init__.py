"""Conclusiones y recomendaciones, written from the results."""
