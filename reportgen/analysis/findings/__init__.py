"""What an analysis tells the engineer besides figures."""
