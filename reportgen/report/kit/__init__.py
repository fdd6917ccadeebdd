"""What chapters are made of: tables, figures, SVG, worked steps, equations and formats."""
