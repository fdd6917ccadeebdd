"""Intermediate figures that let a reviewer follow the fault study with a calculator. No result depends on them."""
