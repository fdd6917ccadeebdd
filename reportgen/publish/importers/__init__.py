"""Turns an OpenDSS or pandapower model into a study, and says what it could not carry over."""
