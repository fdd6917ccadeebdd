"""The breakers chapter: duties, selection, installed breakers, reactors and waveforms."""
