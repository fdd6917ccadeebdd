"""The impact of distributed generation, its islands, and how much more the network can take."""
