"""Metodología: each chapter's `.method.html`, in order."""
