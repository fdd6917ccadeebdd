"""Objetivo, alcance y normas de referencia."""
